package chasetest

import (
	"math/bits"

	"pgregory.net/rapid"
)

// Dice makes even choices. Rapid's own integers lean so far towards the ends of their range that
// most rules would be alike. These still shrink towards 0, the first item, and "no".
type Dice struct{ T *rapid.T }

var coin = rapid.Bool()

// Roll returns a number from 0 up to n, without n.
func (d Dice) Roll(n int) int {
	tosses, sum := bits.Len(uint(n))+1, 0
	for range tosses {
		if sum *= 2; coin.Draw(d.T, "coin") {
			sum++
		}
	}
	return sum * n >> tosses
}

// OneIn is true about once in n times.
func (d Dice) OneIn(n int) bool { return n-1-d.Roll(n) == 0 }

// Pick returns one of the items.
func Pick[T any](d Dice, items ...T) T { return items[d.Roll(len(items))] }

// Several returns between least and most results of next, in a way that lets a failure shed any one.
func Several[T any](d Dice, least, most int, next func(Dice) T) []T {
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) T { return next(Dice{t}) }), least, most).Draw(d.T, "several")
}
