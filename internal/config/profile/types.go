package profile

import (
	"slices"
	"strings"

	"github.com/busloom/busloom/internal/config/yamlfile"
	"github.com/busloom/busloom/mapping"
)

// otherNames are what manuals and PLC languages call our types. INT and UINT have
// 16 bits, as in IEC 61131-3.
var otherNames = map[mapping.Type]string{
	mapping.Bit:      "bool boolean",
	mapping.Int16:    "i16 s16 sint16 int16s int16t short int signedshort",
	mapping.Uint16:   "u16 int16u uint16t ushort word uint unsignedshort",
	mapping.Int32:    "i32 s32 sint32 int32s int32t long dint signedlong",
	mapping.Uint32:   "u32 int32u uint32t ulong dword udint unsignedlong",
	mapping.Int64:    "i64 s64 sint64 int64s int64t llong lint",
	mapping.Uint64:   "u64 int64u uint64t qword lword ulint",
	mapping.Float32:  "f32 fp32 float real real32 single",
	mapping.Float64:  "f64 fp64 double lreal real64",
	mapping.Float16:  "f16 fp16 half",
	mapping.SignBit:  "signbit",
	mapping.Mod10k32: "mod10k",
}

// TypeNamed returns the type of a point that has this name or usual other name, in any letter case.
func TypeNamed(name string) (mapping.Type, bool) {
	name = strings.ToLower(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r == ' ' || r == '_' }), ""))
	if name == "" {
		return "", false
	}
	for _, t := range pointTypes {
		if string(t) == name || slices.Contains(strings.Fields(otherNames[t]), name) {
			return t, true
		}
	}
	return "", false
}

// ReadType reads one of some types, by any of its names.
func ReadType(n yamlfile.Node, absent mapping.Type, choices ...mapping.Type) mapping.Type {
	if i := slices.IndexFunc(choices, func(t mapping.Type) bool { return n.Is(string(t)) }); i >= 0 {
		return choices[i]
	}
	if t, ok := TypeNamed(n.Text()); ok && slices.Contains(choices, t) {
		return t
	}
	return yamlfile.Choice(n, absent, choices...)
}

// IsReserved reports whether every device has a point of that name.
func IsReserved(name string) bool { return slices.Contains(reservedNames, strings.ToLower(name)) }
