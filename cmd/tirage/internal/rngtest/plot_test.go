package rngtest

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"io"
	"strings"
	"testing"
)

func TestPlotFindsRANDUsPlanes(t *testing.T) {
	u, err := classicSource("randu")(0, 0, PlotDraws)
	if err != nil {
		t.Fatal(err)
	}
	var picture bytes.Buffer
	if err := Plot(&picture, "svg", "<randu & co>", u); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(picture.Bytes(), &svg); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"9 u(i) − 6 u(i+1) + u(i+2)", "<randu & co>: successive pairs"} {
		if texts := strings.Join(svg.Texts, "\n"); !strings.Contains(texts, want) {
			t.Errorf("the picture lacks %q:\n%s", want, texts)
		}
	}
}

func TestPlotAsPNG(t *testing.T) {
	for _, u := range [][]float64{ideal(0, 0, 0, 500), {0.5, 0.5, 0.5}} {
		var picture bytes.Buffer
		if err := Plot(&picture, "PNG", "test", u); err != nil {
			t.Fatal(err)
		}
		if _, err := png.Decode(&picture); err != nil {
			t.Error(err)
		}
	}
}

func TestPlotRefusesBadInput(t *testing.T) {
	for format, u := range map[string][]float64{"gif": {0.1, 0.2, 0.3}, "png": {0.1, 0.2}, "svg": {0.1, 0.2, 7}} {
		if Plot(io.Discard, format, "", u) == nil {
			t.Errorf("plotted %v as %s", u, format)
		}
	}
}
