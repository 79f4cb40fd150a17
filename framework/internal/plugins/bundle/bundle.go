// Package bundle lists the plugins that are linked into every host, so that one
// binary is a whole installation. They still run as processes of their own.
package bundle

import (
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/plugins/asianoption"
	"github.com/tirage-sim/tirage/plugins/gammacdf"
	"github.com/tirage-sim/tirage/plugins/integral"
	"github.com/tirage-sim/tirage/plugins/inventory"
)

// Models has the plugins by the names that a registry's `bundled` key takes.
func Models() map[string]model.Model {
	return map[string]model.Model{
		"asianoption": asianoption.Model(),
		"gammacdf":    gammacdf.Model(),
		"integral":    integral.Model(),
		"inventory":   inventory.Model(),
	}
}
