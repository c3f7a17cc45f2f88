package solver

import "encoding/binary"

// tuple is some texts as one key for a map. Each comes after its length, since SQLite's text can hold any byte.
type tuple string

// tupleOf returns the texts in some columns of a row.
func tupleOf(row []string, columns []int) tuple {
	b := make([]byte, 0, 64)
	for _, column := range columns {
		b = binary.AppendUvarint(b, uint64(len(row[column])))
		b = append(b, row[column]...)
	}
	return tuple(b)
}

func (t tuple) texts() []string {
	var texts []string
	for b := []byte(t); len(b) > 0; {
		length, size := binary.Uvarint(b)
		b = b[size:]
		texts = append(texts, string(b[:length]))
		b = b[length:]
	}
	return texts
}
