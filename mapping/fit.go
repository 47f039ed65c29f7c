package mapping

// misfit warns of the first channel whose range the client's type cannot hold.
func (r *rule) misfit() *Problem {
	if r.point.origin != declared || r.carriesBits() {
		return nil
	}
	for i := r.first; i < r.first+r.Count; i++ {
		c, scale := r.point.channel(i)
		ends := [2]number{{value: c.Min}, {value: c.Max}}
		if !c.ranged() {
			if r.point.Type.float() || r.point.exponent != nil || r.point.Type == r.Type && scale == identity && r.scale == identity {
				continue
			}
			low, high := r.point.limits()
			ends = [2]number{scale.apply(number{value: low}), scale.apply(number{value: high})}
		}
		for _, end := range ends {
			client := r.scale.apply(end)
			if _, fits := r.Type.encode(client); !fits {
				problem := refuse("type", "%s can reach %.6g, which does not fit %s and would be served as a fault; choose another type or scale",
					r.From, client.value, r.Type)
				problem.Rule, problem.Warning = r.index, true
				return problem
			}
		}
	}
	return nil
}
