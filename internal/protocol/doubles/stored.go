package doubles

import "encoding/base64"

// Stored numbers are written in JSON as base64 of their little-endian bytes.
type Stored []float64

// MarshalText implements encoding.TextMarshaler.
func (s Stored) MarshalText() ([]byte, error) {
	return base64.StdEncoding.AppendEncode(nil, Pack(s)), nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Stored) UnmarshalText(text []byte) error {
	bytes, err := base64.StdEncoding.AppendDecode(nil, text)
	*s = Unpack(bytes)
	return err
}
