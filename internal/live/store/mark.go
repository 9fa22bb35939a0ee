package store

import (
	"encoding/binary"
	"errors"
	"os"
	"time"
)

// mark is a file beside a store that has the store's last transaction, and its checksum. It is not
// synced, so it may lag, but it is never ahead of the store unless that is an older copy. A store
// works without it, so its errors are ignored.
//
// A reader of the store locks the mark, to ask the node for a pause between transactions.
type mark struct {
	file *os.File
	// overstayed is set while a reader has kept its lock beyond longestPause.
	overstayed bool
}

// longestPause bounds the pause, so that a reader which hangs does not stop the node.
const longestPause = 2 * time.Second

const markSize = 12

func markPath(store string) string { return store + ".mark" }

func markOf(transaction int) []byte {
	number := binary.BigEndian.AppendUint64(nil, uint64(transaction))
	return append(number, checksum(nil, number)...)
}

func createMark(store string) error {
	file, err := os.OpenFile(markPath(store), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(markOf(0))
	return errors.Join(err, file.Close())
}

func openMark(store string) mark {
	file, _ := os.OpenFile(markPath(store), os.O_RDWR|os.O_CREATE, 0o600) // the methods of a nil file return errors
	return mark{file: file}
}

func readMark(store string) mark {
	file, _ := os.Open(markPath(store))
	return mark{file: file}
}

func (m *mark) askForPause() { share(m.file) }

func (m *mark) pauseIfAsked() {
	for began := time.Now(); isShared(m.file); time.Sleep(time.Millisecond) {
		m.overstayed = m.overstayed || time.Since(began) > longestPause
		if m.overstayed {
			return
		}
	}
	m.overstayed = false
}

// read returns 0 unless the mark is whole.
func (m *mark) read() int {
	record := make([]byte, markSize)
	_, _ = m.file.ReadAt(record, 0)
	number, err := unpack(nil, record)
	if err != nil {
		return 0
	}
	return int(binary.BigEndian.Uint64([]byte(number)))
}

func (m *mark) write(transaction int) { _, _ = m.file.WriteAt(markOf(transaction), 0) }
func (m *mark) close()                { _ = m.file.Close() }
