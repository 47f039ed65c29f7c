package logs

import (
	"context"
	"log/slog"
	"time"
)

// Always logs at the level Info, even if the logger is set to a higher one. It
// is for records that the user has asked for by name.
func Always(log *slog.Logger, message string, args ...any) {
	record := slog.NewRecord(time.Now(), slog.LevelInfo, message, 0)
	record.Add(args...)
	_ = log.Handler().Handle(context.Background(), record) // there is nobody to tell
}
