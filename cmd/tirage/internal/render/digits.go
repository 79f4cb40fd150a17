package render

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/framework"
)

// Figure writes a number that has no error for people.
func Figure(x float64) string { return strconv.FormatFloat(x, 'g', 8, 64) }

// rough writes a variance or a factor with three digits, or as a whole number if that has more.
func rough(x float64) string {
	if math.Abs(x) >= 1000 && math.Abs(x) < 1e12 {
		return atPlace(x, 0)
	}
	return significant(x, 3)
}

// Margin writes an error or a half-width with two digits.
func Margin(x float64) string { return significant(x, 2) }

func significant(x float64, digits int) string {
	if x == 0 {
		return "0"
	}
	return atPlace(x, lastPlace(x, digits))
}

// Rounded writes a half-width with two digits, and the mean to the same place.
func Rounded(e framework.Estimate) (mean, half string) {
	return ownDigits(e), Margin(HalfWidth(e))
}

// supported writes the digits of a number that an interval of some half-width supports.
func supported(x, half float64) string {
	if half == 0 {
		return Figure(x)
	}
	return atPlace(x, lastPlace(half, 2))
}

func ownDigits(e framework.Estimate) string { return supported(e.Mean, HalfWidth(e)) }

func interval(e framework.Estimate) string {
	return fmt.Sprintf("[%s, %s]", supported(e.CI[0], HalfWidth(e)), supported(e.CI[1], HalfWidth(e)))
}

// lastPlace is the power of ten of the last digit of a number that is rounded to so many.
func lastPlace(x float64, digits int) int { return exponent(x, digits-1) - digits + 1 }

// Exponent is the power of ten of a finite number's first digit. Unlike a logarithm it is exact.
func Exponent(x float64) int { return exponent(x, -1) }

// exponent is Exponent after rounding to a precision, as strconv takes it.
func exponent(x float64, precision int) int {
	_, digits, _ := strings.Cut(strconv.FormatFloat(x, 'e', precision, 64), "e")
	power, _ := strconv.Atoi(digits)
	return power
}

// atPlace rounds to a power of ten. Below 1e12 it fills up with zeros, which read better than an exponent.
func atPlace(x float64, place int) string {
	digits := Exponent(x) - place + 1
	switch {
	case math.Abs(x) >= 1e12 && place > 0, digits > 16, place < -9 && digits > 0:
		return strconv.FormatFloat(x, 'g', min(max(digits, 1), 15), 64)
	case place < -9:
		return "0"
	case place > 0:
		x = math.Round(x/math.Pow10(place)) * math.Pow10(place)
	}
	text := strconv.FormatFloat(x, 'f', max(-place, 0), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}
