package plant

import (
	"context"
	"errors"

	"github.com/busloom/busloom/internal/wire/modbus"
	"github.com/busloom/busloom/mapping"
	"github.com/busloom/busloom/serialbus"
)

var exceptions = []struct {
	err  error
	code modbus.Exception
}{
	{mapping.ErrUnmapped, modbus.IllegalAddress},
	{mapping.ErrReadOnly, modbus.IllegalAddress},
	{mapping.ErrPartial, modbus.IllegalAddress},
	{mapping.ErrRange, modbus.IllegalValue},
	{mapping.ErrState, modbus.DeviceFailure},
	{serialbus.ErrRefused, modbus.DeviceFailure},
	{serialbus.ErrBusy, modbus.DeviceBusy},
	{serialbus.ErrPortDown, modbus.PathUnavailable},
	{serialbus.ErrNoReply, modbus.TargetSilent},
	{context.Canceled, modbus.DeviceBusy},
}

// exceptionFor is the one place where errors become exceptions.
func exceptionFor(err error) modbus.Exception {
	if code, ok := errors.AsType[modbus.Exception](err); ok {
		return code
	}
	if code, ok := errors.AsType[serialbus.Exception](err); ok {
		return modbus.Exception(code)
	}
	for _, e := range exceptions {
		if errors.Is(err, e.err) {
			return e.code
		}
	}
	return modbus.DeviceFailure
}

// isRefusalOfRange reports a device's refusal of a read's addresses or quantity.
func isRefusalOfRange(err error) bool {
	return errors.Is(err, serialbus.Exception(modbus.IllegalAddress)) || errors.Is(err, serialbus.Exception(modbus.IllegalValue))
}

// isSilence reports the errors that a rule's on_fail applies to.
func isSilence(err error) bool {
	return errors.Is(err, serialbus.ErrNoReply) || errors.Is(err, serialbus.ErrPortDown)
}

// isIgnored reports that a device has not answered, and does not count as offline.
func isIgnored(err error) bool {
	return errors.Is(err, serialbus.ErrNoReply) && !errors.Is(err, serialbus.ErrOffline)
}

// isImpatience reports that a caller's time has run out, or that it has left.
func isImpatience(err error) bool {
	return errors.Is(err, serialbus.ErrBusy) || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}
