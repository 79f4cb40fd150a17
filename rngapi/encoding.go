package rngapi

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math/big"
	"strconv"
	"strings"
)

// The saved forms are laid out in contributing/stored-files.md. Version 1 must stay
// readable for good.
const (
	formatVersion = 1
	stateTag      = "tirage-state/"
	streamTag     = "tirage-stream/"
	creatorTag    = "tirage-creator/"
	stateMagic    = "TRGP" // a point
	streamMagic   = "TRGS"
)

// ParseState reads a state from decimal words separated by commas, as
// [State.String] writes them and [Generator.NewState] takes them.
func (g Generator) ParseState(text string) (State, error) {
	var words []uint32
	for field := range strings.SplitSeq(text, ",") {
		w, err := strconv.ParseUint(strings.TrimSpace(field), 10, 32)
		if err != nil {
			return State{}, fmt.Errorf("word %d of the state is %.40q: it must be a whole number from 0 to 4294967295", len(words)+1, field)
		}
		words = append(words, uint32(w))
	}
	return g.NewState(words...)
}

// String returns the state's words in decimal, separated by commas.
func (s State) String() string {
	var fields []string
	for _, w := range s.Words() {
		fields = append(fields, strconv.FormatUint(uint64(w), 10))
	}
	return strings.Join(fields, ",")
}

// MarshalText returns the state as one line that names its generator.
func (s State) MarshalText() ([]byte, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	return fmt.Appendf(nil, "%s%d %v %v", stateTag, formatVersion, s.generator, s), nil
}

// UnmarshalText reads what MarshalText wrote. After an error s is unchanged.
func (s *State) UnmarshalText(text []byte) error {
	g, fields, err := splitText(text, stateTag, 1)
	if err != nil {
		return err
	}
	state, err := g.ParseState(fields[0])
	if err == nil {
		*s = state
	}
	return err
}

// MarshalText returns the whole stream as one line.
func (s Stream) MarshalText() ([]byte, error) {
	if err := s.position.check(); err != nil {
		return nil, err
	}
	return fmt.Appendf(nil, "%s%d %v start=%v substream=%v position=%v antithetic=%t",
		streamTag, formatVersion, s.position.generator, s.start, s.substreamStart, s.State(), s.antithetic), nil
}

// UnmarshalText reads what MarshalText wrote. After an error s is unchanged.
func (s *Stream) UnmarshalText(text []byte) error {
	g, fields, err := splitText(text, streamTag, 4)
	if err != nil {
		return err
	}
	var states [3]State
	for i, key := range []string{"start=", "substream=", "position="} {
		words, ok := strings.CutPrefix(fields[i], key)
		if !ok {
			return fmt.Errorf("the saved stream has %.40q where %s belongs", fields[i], key)
		}
		if states[i], err = g.ParseState(words); err != nil {
			return fmt.Errorf("after %s in the saved stream: %w", key, err)
		}
	}
	antithetic := fields[3] == "antithetic=true"
	if !antithetic && fields[3] != "antithetic=false" {
		return fmt.Errorf("the saved stream has %.40q where antithetic=true or antithetic=false belongs", fields[3])
	}
	*s = Stream{start: states[0], substreamStart: states[1], position: states[2], antithetic: antithetic}
	return nil
}

// MarshalText returns the creator as one line: its base state, its spacing and
// how many streams it has made.
func (c Creator) MarshalText() ([]byte, error) {
	if c.capacity == 0 {
		return nil, errZeroCreator
	}
	spacing := "default"
	if c.spacing != nil {
		spacing = c.spacing.String()
	}
	return fmt.Appendf(nil, "%s%d %v base=%v spacing=%s made=%d", creatorTag, formatVersion, c.base.generator, c.base, spacing, c.made), nil
}

// UnmarshalText reads what MarshalText wrote. After an error c is unchanged.
func (c *Creator) UnmarshalText(text []byte) error {
	g, fields, err := splitText(text, creatorTag, 3)
	if err != nil {
		return err
	}
	for i, key := range []string{"base=", "spacing=", "made="} {
		value, ok := strings.CutPrefix(fields[i], key)
		if !ok {
			return fmt.Errorf("the saved creator has %.40q where %s belongs", fields[i], key)
		}
		fields[i] = value
	}
	base, err := g.ParseState(fields[0])
	if err != nil {
		return fmt.Errorf("after base= in the saved creator: %w", err)
	}
	creator := base.Creator()
	if fields[1] != "default" {
		const mostDigits = 60 // every period is below 10^60
		draws, ok := new(big.Int).SetString(fields[1][:min(len(fields[1]), mostDigits)], 10)
		if !ok || len(fields[1]) > mostDigits {
			return fmt.Errorf("the saved creator's spacing is %.40q: it must be default or a number of draws", fields[1])
		}
		if creator, err = creator.WithSpacing(draws); err != nil {
			return fmt.Errorf("in the saved creator: %w", err)
		}
	}
	creator.made, err = strconv.ParseUint(fields[2], 10, 64)
	if err != nil || creator.made > creator.capacity {
		return fmt.Errorf("the saved creator has made %.40q streams: it must be from 0 to %d", fields[2], creator.capacity)
	}
	if next, err := creator.At(creator.made); err == nil { // or else it has none left
		creator.next = next.start
	}
	*c = creator
	return nil
}

// splitText checks the tag and version, and returns the generator and the n
// fields after it.
func splitText(text []byte, tag string, n int) (Generator, []string, error) {
	fields := strings.Fields(string(text))
	if len(fields) == 0 || !strings.HasPrefix(fields[0], tag) {
		return 0, nil, fmt.Errorf("the saved text must start with %s%d", tag, formatVersion)
	}
	if version := fields[0][len(tag):]; version != strconv.Itoa(formatVersion) {
		return 0, nil, versionError(version)
	}
	if len(fields) != n+2 {
		return 0, nil, fmt.Errorf("the saved text has %d fields, not %d: it is cut short or has something added", len(fields), n+2)
	}
	g, err := ParseGenerator(fields[1])
	return g, fields[2:], err
}

func versionError(version string) error {
	return fmt.Errorf("the saved form has version %.20q, and this release reads version %d: use a newer release", version, formatVersion)
}

// MarshalBinary returns the state in a form that is the same on all machines.
func (s State) MarshalBinary() ([]byte, error) { return pack(stateMagic, false, s) }

// UnmarshalBinary reads what MarshalBinary wrote. After an error s is unchanged.
func (s *State) UnmarshalBinary(data []byte) error {
	var states [1]State
	_, err := unpack(data, stateMagic, states[:])
	if err == nil {
		*s = states[0]
	}
	return err
}

// MarshalBinary returns the whole stream in a form that is the same on all
// machines.
func (s Stream) MarshalBinary() ([]byte, error) {
	return pack(streamMagic, s.antithetic, s.start, s.substreamStart, s.State())
}

// UnmarshalBinary reads what MarshalBinary wrote. After an error s is unchanged.
func (s *Stream) UnmarshalBinary(data []byte) error {
	var states [3]State
	antithetic, err := unpack(data, streamMagic, states[:])
	if err == nil {
		*s = Stream{start: states[0], substreamStart: states[1], position: states[2], antithetic: antithetic}
	}
	return err
}

// packedWords returns the fixed number of words in a binary state.
func (g Generator) packedWords() int {
	if g == Philox4x32 {
		return philoxWords + 1
	}
	return specs[g].words
}

func pack(magic string, antithetic bool, states ...State) ([]byte, error) {
	g := states[0].generator
	var flags byte
	if antithetic {
		flags = 1
	}
	data := append([]byte(magic), formatVersion, byte(g), flags)
	for _, s := range states {
		if err := s.check(); err != nil {
			return nil, err
		}
		for _, w := range s.words[:g.packedWords()] {
			data = binary.BigEndian.AppendUint32(data, w)
		}
	}
	return binary.BigEndian.AppendUint32(data, crc32.ChecksumIEEE(data)), nil
}

func unpack(data []byte, magic string, states []State) (antithetic bool, err error) {
	const headerSize, checksumSize = 3, 4
	body, ok := bytes.CutPrefix(data, []byte(magic))
	if !ok {
		return false, fmt.Errorf("the saved data must start with the bytes %q", magic)
	}
	if len(body) < headerSize {
		return false, errors.New("the saved data is cut short")
	}
	version, g, flags, body := body[0], Generator(body[1]), body[2], body[headerSize:]
	if version != formatVersion {
		return false, versionError(strconv.Itoa(int(version)))
	}
	if err := g.check(); err != nil {
		return false, fmt.Errorf("the saved data is damaged: %w", err)
	}
	words := make([]uint32, g.packedWords())
	if excess := len(body) - 4*len(words)*len(states) - checksumSize; excess != 0 {
		return false, fmt.Errorf("the saved data has %d bytes, not %d: it is cut short or has something added", len(data), len(data)-excess)
	}
	if end := len(data) - checksumSize; binary.BigEndian.Uint32(data[end:]) != crc32.ChecksumIEEE(data[:end]) {
		return false, errors.New("the saved data is damaged: its checksum is wrong")
	}
	if flags > 1 || flags == 1 && magic == stateMagic {
		return false, fmt.Errorf("the saved data has unknown flags %#x", flags)
	}
	for i := range states {
		for j := range words {
			words[j], body = binary.BigEndian.Uint32(body), body[4:]
		}
		if states[i], err = g.NewState(words...); err != nil {
			return false, err
		}
	}
	return flags == 1, nil
}
