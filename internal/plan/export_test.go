package plan

var Shard = shard

// SetNegligibleChange says up to how many rows an update always follows, and returns what undoes that.
func SetNegligibleChange(rows int64) func() {
	before := negligibleChange
	negligibleChange = rows
	return func() { negligibleChange = before }
}
