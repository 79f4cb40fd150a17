package device

// SingleNotice tells the user that a device's results are in single precision.
func SingleNotice(d *Device) string {
	return d.Name + " has no double precision, so single precision is used"
}
