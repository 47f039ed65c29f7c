// Package released holds the tests that keep the promises of the last release:
// what it offered keeps working, and the files that it loaded mean the same.
//
// Each test gathers facts from the binary and the exported names alone, and looks
// among them for those that the release gave. Further facts do no harm.
//
//	testdata/release   what record.sh took from the release; never edit it
//	testdata/written   configs written for these tests, in the release's syntax
//
// The exported names are compared by api.sh, since that needs a tool.
package released
