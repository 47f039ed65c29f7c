package port

import (
	"cmp"
	"errors"
	"os"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

var errUnplugged = errors.New("the port has hung up; is the adapter unplugged?")

// A reader waits for a terminal's input in Go's poller. A thread that waits in a
// system call of its own keeps the scheduler's monitor awake, which doubles the cost
// of a busy line. The poller's deadlines are too coarse for a silence of 1.75 ms, so
// it is given a set of the terminal and a kernel timer.
//
// Its system calls are raw for the same reason. A raw call that hangs would freeze the
// process, but these stay out of the port's driver, which a write does not.
type reader struct {
	terminal, timer, set int
	file                 *os.File // owns set
	poller               syscall.RawConn
	alarm                time.Time // for which the timer is set

	// The wait in progress. Its function is bound once, so that none allocates.
	buffer   []byte // nil while it dozes
	deadline time.Time
	got      int
	failure  error
	check    func(uintptr) bool
}

func newReader(terminal int) (*reader, error) {
	set, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, os.NewSyscallError("epoll_create1", err)
	}
	timer, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_CLOEXEC)
	if err != nil {
		_ = unix.Close(set)
		return nil, os.NewSyscallError("timerfd_create", err)
	}
	r := &reader{terminal: terminal, timer: timer, set: set}
	err = cmp.Or(
		r.control(unix.EPOLL_CTL_ADD, terminal, unix.EPOLLIN),
		r.control(unix.EPOLL_CTL_ADD, timer, unix.EPOLLIN),
		unix.SetNonblock(set, true), // only then does NewFile give it to the poller
	)
	r.file, r.check = os.NewFile(uintptr(set), "port events"), r.isOver
	if err == nil {
		r.poller, err = r.file.SyscallConn()
	}
	if err != nil {
		r.close()
		return nil, err
	}
	return r, nil
}

func (r *reader) Read(b []byte, timeout time.Duration) (int, error) {
	r.buffer, r.deadline, r.got, r.failure = b, time.Now().Add(timeout), 0, nil
	err := r.poller.Read(r.check)
	return r.got, cmp.Or(err, r.failure)
}

// Doze lets input gather for d, without waking for each piece of it.
func (r *reader) Doze(d time.Duration) error {
	if err := r.control(unix.EPOLL_CTL_MOD, r.terminal, 0); err != nil {
		return err
	}
	_, err := r.Read(nil, d)
	return cmp.Or(err, r.control(unix.EPOLL_CTL_MOD, r.terminal, unix.EPOLLIN))
}

func (r *reader) isOver(uintptr) bool {
	now := time.Now() // first, so that what came before the deadline is never missed
	if r.buffer != nil {
		r.got, r.failure = r.take()
	}
	if r.got > 0 || r.failure != nil || !now.Before(r.deadline) {
		return true
	}
	// An alarm that comes too early only brings us here again.
	if !r.alarm.After(now) || r.alarm.After(r.deadline) {
		r.alarm, r.failure = r.deadline, r.setTimer(r.deadline.Sub(now))
	}
	return r.failure != nil
}

// take reads what has arrived.
func (r *reader) take() (int, error) {
	n, err := r.readNow()
	switch {
	case n > 0:
		return n, nil
	case errors.Is(err, unix.EAGAIN):
		return 0, nil
	case errors.Is(err, unix.EINTR):
		return r.take()
	}
	// Nothing is also what a terminal gives whose VMIN another program has set to 0.
	state := []unix.PollFd{{Fd: int32(r.terminal)}}
	if _, _ = unix.Poll(state, 0); state[0].Revents != 0 {
		return 0, errUnplugged
	}
	return 0, err
}

func (r *reader) readNow() (int, error) {
	n, _, errno := unix.RawSyscall(unix.SYS_READ, uintptr(r.terminal), uintptr(unsafe.Pointer(unsafe.SliceData(r.buffer))), uintptr(len(r.buffer)))
	return int(n), asError(errno)
}

func (r *reader) setTimer(d time.Duration) error {
	once := unix.ItimerSpec{Value: unix.NsecToTimespec(int64(d))}
	_, _, errno := unix.RawSyscall6(unix.SYS_TIMERFD_SETTIME, uintptr(r.timer), 0, uintptr(unsafe.Pointer(&once)), 0, 0, 0)
	return asError(errno)
}

func (r *reader) control(operation, fd int, events uint32) error {
	return os.NewSyscallError("epoll_ctl", unix.EpollCtl(r.set, operation, fd, &unix.EpollEvent{Events: events}))
}

func (r *reader) close() {
	_ = r.file.Close()
	_ = unix.Close(r.timer)
}

func asError(errno syscall.Errno) error {
	if errno == 0 {
		return nil
	}
	return errno
}
