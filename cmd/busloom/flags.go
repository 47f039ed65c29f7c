package main

import (
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/busloom/busloom/internal/config"
	"github.com/busloom/busloom/internal/config/profile"
	"github.com/busloom/busloom/internal/port"
	"github.com/busloom/busloom/serialbus"
)

// A choice is a flag that takes one of a few words, in any letter case.
type choice struct {
	value   string
	choices []string
}

// choiceFlag adds a flag whose default is the first of its choices.
func choiceFlag(cmd *cobra.Command, name, usage string, choices ...string) *choice {
	return addChoice(cmd, name, usage, &choice{choices[0], choices})
}

// openChoiceFlag adds a flag that has no default.
func openChoiceFlag(cmd *cobra.Command, name, usage string, choices ...string) *choice {
	return addChoice(cmd, name, usage, &choice{choices: choices})
}

func addChoice(cmd *cobra.Command, name, usage string, c *choice) *choice {
	choices := c.choices
	cmd.Flags().Var(c, name, usage+": "+strings.Join(choices, ", "))
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	return c
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return "word" }

func (c *choice) Set(s string) error {
	i := slices.IndexFunc(c.choices, func(word string) bool { return strings.EqualFold(word, s) })
	if i < 0 {
		return fmt.Errorf("the choices are %s", strings.Join(c.choices, ", "))
	}
	c.value = c.choices[i]
	return nil
}

// logChoices are the flags that shape the log.
type logChoices struct{ format, level *choice }

func logFlags(cmd *cobra.Command) logChoices {
	return logChoices{
		format: choiceFlag(cmd, "log-format", "form of the log", "text", "json"),
		level:  choiceFlag(cmd, "log-level", "least level to log", "info", "debug", "warn", "error"),
	}
}

func (c logChoices) logger(to io.Writer) *slog.Logger {
	var least slog.Level
	_ = least.UnmarshalText([]byte(c.level.value)) // each choice is a level
	options := &slog.HandlerOptions{Level: least}
	if c.format.value == "json" {
		return slog.New(slog.NewJSONHandler(to, options))
	}
	return slog.New(slog.NewTextHandler(to, options))
}

const portUsage = "serial port, such as /dev/ttyUSB0 or COM3, or tcp://host:port"

// lineConfig checks the flags that describe a line.
func lineConfig(name string, baud int, format string) (serialbus.Config, error) {
	line := serialbus.Config{Name: "line", Port: name, Baud: baud}
	var err error
	if line.Format, err = serialbus.ParseFormat(format); err != nil {
		return line, fmt.Errorf("--format: %w", err)
	}
	if baud < config.MinBaud || baud > config.MaxBaud {
		return line, fmt.Errorf("--baud: %d is not a baud rate; try 9600", baud)
	}
	if err := line.Validate(); err != nil && name == "" {
		return line, fmt.Errorf("--port: %w (%s)", err, port.Existing())
	} else if err != nil {
		return line, fmt.Errorf("--port: %w", err)
	}
	return line, nil
}

// noArgs refuses arguments, and names the flag that the first most likely lacks.
func noArgs(flag string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) > 0 {
			return fmt.Errorf("%q needs a flag before it; did you mean %s %[1]s?", args[0], flag)
		}
		return nil
	}
}

// atLeast asks for n arguments, as in the command's usage.
func atLeast(n int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < n {
			return fmt.Errorf("something is missing; write busloom %s", cmd.Use)
		}
		return nil
	}
}

// readSettings reads the values of --option.
func readSettings(options []string) (settings []profile.Setting, err error) {
	for _, option := range options {
		name, choice, ok := strings.Cut(option, "=")
		if !ok {
			return nil, fmt.Errorf("--option: %q needs a name and a choice, as in unit=kg", option)
		}
		settings = append(settings, profile.Setting{Option: name, Choice: choice})
	}
	return settings, nil
}
