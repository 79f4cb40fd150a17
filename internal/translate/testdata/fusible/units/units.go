// Package units has types that package fusible cannot always name.
package units

type Metres float64

type hidden float64

func Hidden(x float64) hidden { return hidden(x) }

func Area(a, b Metres) Metres { return a * b }
