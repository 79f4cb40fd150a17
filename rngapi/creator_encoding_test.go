package rngapi_test

import (
	"encoding/json"
	"math/big"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/rngapi"
)

func TestSavedCreatorGoesOnWithTheNextStream(t *testing.T) {
	for _, g := range rngapi.Generators() {
		usual := g.Seed(7).Creator()
		spaced, _ := usual.WithSpacing(big.NewInt(1001))
		for _, c := range []rngapi.Creator{usual, spaced} {
			for made := range 4 {
				var read rngapi.Creator
				data, err := json.Marshal(c)
				if err != nil || json.Unmarshal(data, &read) != nil {
					t.Fatalf("%s: %v", data, err)
				}
				want, _ := c.Next()
				if got, err := read.Next(); err != nil || got != want {
					t.Fatalf("%s after %d streams gives %v, %v; want %v", data, made, got.State(), err, want.State())
				}
			}
		}
	}
}

func TestSavedCreatorWithNoStreamsLeft(t *testing.T) {
	var c rngapi.Creator
	if err := c.UnmarshalText([]byte("tirage-creator/1 philox4x32 base=1,0,0,0,7,8 spacing=default made=268435456")); err != nil {
		t.Fatal(err)
	}
	if _, err := c.Next(); err == nil {
		t.Error("it made a stream past the last")
	}
	c.Rewind()
	if s, err := c.Next(); err != nil || s.State().String() != "1,0,0,0,7,8" {
		t.Errorf("after Rewind: %v, %v", s.State(), err)
	}
}

func TestDamagedCreatorIsRefused(t *testing.T) {
	for fields, want := range map[string]string{
		"base=1,0,0,0,7,8 spacing=default":                "cut short",
		"base=1,0,0 spacing=default made=0":               "after base=",
		"base=1,0,0,0,7,8 made=0 spacing=default":         "where spacing= belongs",
		"base=1,0,0,0,7,8 spacing=wide made=0":            "default or a number",
		"base=1,0,0,0,7,8 spacing=0 made=0":               "must be from 1",
		"base=1,0,0,0,7,8 spacing=default made=268435457": "from 0 to 268435456",
	} {
		var c rngapi.Creator
		if err := c.UnmarshalText([]byte("tirage-creator/1 philox4x32 " + fields)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", fields, err, want)
		}
	}
	if _, err := json.Marshal(rngapi.Creator{}); err == nil {
		t.Error("the zero Creator was saved")
	}
}
