// Package fusible has a product that Go would fuse with a sum in each exported function.
package fusible

import other "github.com/tirage-sim/tirage/internal/translate/testdata/fusible/units"

type quantity[Unit any] float64

type price float64

type box struct{ x float64 }

func (b *box) self() *box { return b }

func product(a, b float64) float64 { return a * b }

func first() int { return 0 }

func scaled[T ~int | ~float64](a, b T) T { return a * b }

func hiddenParameter[T ~float64](a T, b []T) T {
	for _, T := range b {
		return a * T
	}
	return a
}

func Plain(u, v, w float64) float64 { return u*v + w }

func Negated(u, v, w float64) float64 { return w - (-(u * v)) }

func Statements(u, v, w float64) float64 {
	x := u * v
	x += w
	return x
}

func Increment(u, v float64) float64 {
	u *= v
	u++
	return u
}

func Inlined(u, v, w float64) float64 { return product(u, v) + w }

func Halved(u, w float64) float64 {
	two := 2.0
	return u/two + w
}

func Single(u, v, w float32) float32 { return u*v + w }

func Instance(u, v, w quantity[int]) quantity[int] { return u*v + w }

func Generic(u, v, w price) price { return scaled(u, v) + w }

func HiddenParameter(u, v, w float64) float64 { return hiddenParameter(u, []float64{v}) + w }

func HiddenType(price, n, w price) price { return price*n + w }

func HiddenBasic(float64, v, w float64) (sum float64) {
	float64 *= v
	return float64 + w
}

func OtherPackage(u, v, w other.Metres) other.Metres { return u*v + w }

func InOtherPackage(u, v, w other.Metres) other.Metres { return other.Area(u, v) + w }

func Unexported(u, v float64) float64 { return float64(other.Hidden(u)*other.Hidden(v) + 1) }

func IndexByCall(u, v, w float64) float64 {
	a := [1]float64{u}
	a[first()] *= v
	return a[0] + w
}

func FieldByCall(u, v, w float64) float64 {
	b := box{u}
	b.self().x *= v
	return b.x + w
}

func DividedByCall(u, w float64) float64 {
	b := box{u}
	b.self().x /= 4
	return b.x + w
}

func Interface(u, v, w float64) float64 { return any(u*v).(float64) + w }

func inMap(m map[int]float64, v float64) { m[first()] *= v }
