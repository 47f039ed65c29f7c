// Package bounded limits the memory that input can take.
package bounded

import "slices"

// Append adds an item to a list that is oldest first. If that is then longer than
// limit, the oldest item of the kind that has the most goes, so that what is frequent
// does not push out what is rare.
func Append[T any, K comparable](list []T, item T, limit int, kind func(T) K) []T {
	if list = append(list, item); len(list) <= limit {
		return list
	}
	counts, most := map[K]int{}, 0
	for _, item := range list {
		counts[kind(item)]++
		most = max(most, counts[kind(item)])
	}
	i := slices.IndexFunc(list, func(item T) bool { return counts[kind(item)] == most })
	return slices.Delete(list, i, i+1)
}
