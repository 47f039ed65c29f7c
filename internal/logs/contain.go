package logs

import (
	"log/slog"
	"runtime/debug"
)

// Contain is deferred to stop a panic from ending the program. It logs it, and
// then calls after.
func Contain(log *slog.Logger, where string, after func()) {
	if p := recover(); p != nil {
		log.Error("panic in "+where, "panic", p, "stack", string(debug.Stack()))
		after()
	}
}
