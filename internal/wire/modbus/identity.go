package modbus

// Objects of the device identification (section 6.21).
const (
	VendorName = iota
	ProductCode
	Revision
	VendorURL
	ProductName
	ModelName
	ApplicationName
)

// Read device ID codes.
const (
	basicStream   = 1
	regularStream = 2
	oneObject     = 4
)

// deviceIDHeader is the length of a reply up to its count of objects.
const deviceIDHeader = 7

// An Identity holds a device's identification objects by their id. Empty ones
// do not exist.
type Identity [ApplicationName + 1]string

// AppendReply answers a checked ReadDeviceID request.
func (id *Identity) AppendReply(dst, request []byte) ([]byte, error) {
	const conformity = 0x82 // regular identification, by stream and one by one
	const maxObject = (MaxPDU-deviceIDHeader)/len(id) - 2

	code, first, last := request[2], int(request[3]), ApplicationName
	switch {
	case code < basicStream || code > oneObject:
		return dst, IllegalValue
	case code == basicStream:
		last = Revision
	}
	exists := first <= last && id[first] != ""
	switch {
	case code == oneObject && !exists:
		return dst, IllegalAddress
	case code == oneObject:
		last = first
	case !exists:
		first = 0
	}
	dst = append(dst, EncapsulatedInterface, ReadDeviceID, code, conformity, 0, 0, 0)
	count := len(dst) - 1
	for i := first; i <= last; i++ {
		if text := id[i][:min(len(id[i]), maxObject)]; text != "" {
			dst = append(append(dst, byte(i), byte(len(text))), text...)
			dst[count]++
		}
	}
	return dst, nil
}

// IdentityRequest returns the PDU that asks for all regular objects.
func IdentityRequest() []byte {
	return []byte{EncapsulatedInterface, ReadDeviceID, regularStream, 0}
}

// ParseIdentity reads the objects of a whole ReadDeviceID reply.
func ParseIdentity(pdu []byte) (id Identity) {
	for i := deviceIDHeader; i+2 <= len(pdu); {
		end := min(counted(pdu, i+1), len(pdu))
		if int(pdu[i]) < len(id) {
			id[pdu[i]] = string(pdu[i+2 : end])
		}
		i = end
	}
	return id
}
