package status

import (
	"cmp"
	"fmt"
	"net"
	"slices"
	"strings"
	"time"
)

// mistakeLasts is how long a client's wrong request counts as a problem.
const mistakeLasts = time.Minute

// A Problem is something that is wrong now.
type Problem struct {
	Side    string `json:"side"` // line, device, listener, client or config
	Summary string `json:"summary"`
	Where   string `json:"where"`
	Cause   string `json:"cause"`  // and its cure
	Severe  bool   `json:"severe"` // clients go without values
}

// Judge fills in the problems, the worst first, and the verdict, from the rest of the snapshot.
func (s *Snapshot) Judge(now time.Time) {
	s.Problems = slices.Concat(s.plantProblems(), s.masterProblems(now))
	if r := s.Reloads.Last; r != nil && r.Error != "" {
		s.Problems = append(s.Problems, Problem{Side: "config", Summary: "the last reload was refused", Where: "the former config stays in force", Cause: r.Error})
	}
	if s.Problems == nil {
		s.Problems = []Problem{}
	}
	severe := func(p Problem) int {
		if p.Severe {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(s.Problems, func(a, b Problem) int { return severe(a) - severe(b) })

	switch n := len(s.Problems); {
	case n > 1:
		s.Verdict = fmt.Sprintf("%s, and %d more", s.Problems[0].Summary, n-1)
	case n == 1:
		s.Verdict = s.Problems[0].Summary
	case slices.ContainsFunc(s.Devices, func(d Device) bool { return d.State == Online }):
		s.Verdict = "All is well"
	default:
		s.Verdict = "No device has been heard yet"
	}
}

var troubleWords = map[string]string{
	Offline: "is offline", Failing: "gives no valid reply", "slow": "is slow", "flaky": "is flaky",
	"ignoring": "ignores a request", Refusing: "refuses a request",
}

func (s *Snapshot) plantProblems() (problems []Problem) {
	down := map[string]bool{}
	for _, b := range s.Buses {
		p := Problem{Side: "line", Summary: "bus " + b.Name + " is not open", Where: b.Port, Cause: b.Problem, Severe: !b.Open}
		switch {
		case b.Problem == "":
			continue
		case b.Stuck:
			p.Summary = "bus " + b.Name + " is stuck"
		case b.Open:
			p.Summary = "bus " + b.Name + " has a wrong setting"
		}
		problems, down[b.Name] = append(problems, p), !b.Open
	}
	var slow []Problem // their clients only wait longer
	for _, d := range s.Devices {
		if d.Trouble == "" || down[d.Bus] { // the line's problem stands for its devices
			continue
		}
		where := fmt.Sprintf("bus %s, %s address %d", d.Bus, d.Protocol, d.Address)
		if d.Protocol == "text" {
			where = strings.TrimSuffix(fmt.Sprintf("bus %s, address %s", d.Bus, d.TextAddress), ", address ")
		}
		p := Problem{Side: "device", Summary: d.Name + " " + troubleWords[d.Trouble], Where: where, Cause: d.Problem, Severe: d.Trouble == Offline}
		if d.Trouble == "slow" {
			slow = append(slow, p)
		} else {
			problems = append(problems, p)
		}
	}
	return append(problems, slow...)
}

func (s *Snapshot) masterProblems(now time.Time) (problems []Problem) {
	for _, l := range s.Listeners {
		p := Problem{Side: "listener", Summary: "listener " + l.Port + " is not open", Where: l.Speaks, Cause: l.Problem, Severe: !l.Open}
		if l.Open {
			p.Summary = "listener " + l.Port + " has a wrong setting"
		}
		if l.Problem != "" {
			problems = append(problems, p)
		}
	}
	told := map[string]bool{} // a host may make the same mistake on many connections
	for _, c := range s.Clients {
		r := c.LastRefusal
		if r == nil || !r.Mistake || now.Sub(r.Time) > mistakeLasts {
			continue
		}
		host, _, _ := net.SplitHostPort(c.Address)
		if host = cmp.Or(host, c.Address); !told[host] {
			told[host] = true
			problems = append(problems, Problem{
				Side: "client", Summary: "client " + host + " sends a wrong request",
				Where: fmt.Sprintf("unit %d, %s, exception %s", r.UnitID, r.Meaning, r.Code), Cause: r.Reason,
			})
		}
	}
	return problems
}
