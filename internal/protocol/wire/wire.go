// Package wire is the plugin protocol: the code generated from
// proto/tirage/plugin/v1/plugin.proto, and the rules that both sides apply.
package wire

import "errors"

// Version is the protocol's version, agreed in go-plugin's handshake.
const Version = 1

// MaxMessage is the size limit of a message in either direction.
const MaxMessage = 256 << 20

// LargeArray is the length past which an array is worth sharing, not copying or sending again.
const LargeArray = 1 << 12

// A plugin's environment has this variable, with this value.
const (
	CookieKey   = "TIRAGE_PLUGIN"
	CookieValue = "model"
)

// ErrHistory means that a plugin's answer does not depend on its request alone.
var ErrHistory = errors.New("a configuration gives other outputs after others than it does alone")
