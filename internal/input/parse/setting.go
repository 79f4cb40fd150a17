package parse

import (
	"fmt"
	"strings"
)

// Setting splits NAME=VALUE.
func Setting(text string) (name, value string, err error) {
	name, value, ok := strings.Cut(text, "=")
	if !ok {
		return "", "", fmt.Errorf("%.50q has no value; write it as NAME=VALUE", text)
	}
	return strings.TrimSpace(name), value, nil
}
