package port

// holdPort has nothing to do: Windows opens a COM port for one program only.
func holdPort(name string) (node string, unlock func(), err error) { return name, func() {}, nil }
