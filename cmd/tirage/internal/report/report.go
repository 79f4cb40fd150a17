// Package report turns results into one HTML page that needs nothing else: no
// script, no other file. Its size does not grow with the number of configurations.
package report

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
)

// mostDetailed is how many experiments of a study get figures and tables.
const mostDetailed = 50

type page struct {
	Title    string
	Style    template.CSS
	Shard    *framework.Shard
	Sections []section
	Failed   int
}

// section is what the page says of one experiment.
type section struct {
	Title, Model, Error, Extent string
	Note, Summary               string
	Doubts                      []string // which are too technical for the answer
	Answers                     []answer
	Headline                    answer // the one for a study's overview
	Verdict                     string
	Warning                     string
	Parameters                  []parameter
	Abridged                    bool // it is past mostDetailed
	Panels                      []panel
	Tables                      []table
	Provenance                  [][]string
}

// panel is a figure, or a table of about that size.
type panel struct {
	Title, Caption string
	SVG            template.HTML
	Table          *table
	Legend         []legend
	Key            []standing // the marks that it has
	Cells          bool       // it is a heat map
}

// Write writes the page for any results that [framework.ReadResults] accepts.
func Write(w io.Writer, results *framework.Results) error {
	layout, err := template.New("page").Funcs(template.FuncMap{"split": strings.Split}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	p := page{Style: template.CSS(pageStyle), Shard: results.Shard}
	for i := range results.Experiments {
		s := newSection(results, render.ByScenario(&results.Experiments[i]), i < mostDetailed)
		p.Sections = append(p.Sections, s)
		if s.Error != "" {
			p.Failed++
		}
	}
	p.Title = "Study of " + render.Count(len(p.Sections)) + " experiments"
	if len(p.Sections) == 1 {
		p.Title = p.Sections[0].Title
	}
	return layout.Execute(w, p)
}

func newSection(results *framework.Results, r *framework.Result, detailed bool) section {
	s := section{Title: cmp.Or(r.Title, r.Name, modelName(r)), Note: render.Plain(r.Note), Error: render.Plain(r.Error)}
	if r.Title+r.Name != "" {
		s.Model = modelName(r)
	}
	if r.Error != "" {
		return s
	}
	s.Extent, s.Provenance = render.Extent(r), render.Provenance(results, r)
	if len(r.Configs) == 0 {
		s.Verdict = "There are no estimates."
		return s
	}
	e := newExperiment(r)
	s.Answers, s.Verdict = e.answers()
	s.Summary, s.Doubts = e.summary(), render.Doubts(r)
	s.Warning, s.Parameters = render.Edge(r), e.parameters()
	for i, a := range s.Answers {
		if i == 0 || len(r.Configs) == 1 && a.Name == e.called(r.Estimate) {
			s.Headline = a
		}
	}
	s.Abridged = !detailed
	if detailed {
		s.Panels, s.Tables = e.panels(), slices.Concat(e.explorationTables(), e.aimTables(), e.tables())
	}
	return s
}
