package portable

// These keep a product from being fused with a sum, where a plain conversion cannot be written.

type number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr |
		~float32 | ~float64 | ~complex64 | ~complex128
}

// Rounded returns x.
func Rounded[T number](x T) T { return T(x) }

// Multiply is *x *= y.
func Multiply[T number](x *T, y T) { *x = T(*x * y) }

// Divide is *x /= y.
func Divide[T number](x *T, y T) { *x = T(*x / y) }
