package wire

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/binary"
	"hash/crc32"
	"slices"

	"github.com/hopcache/hopcache/sim"
)

// Format is the version of the wire format.
const Format = 1

// The sizes of datagrams and frames.
const (
	MaxDatagram = 1200
	MaxFrame    = 1 << 20

	headerSize = 40
	labelSize  = 15
	tagSize    = 16
	// MaxChunk is how much of a frame fits in a datagram.
	MaxChunk = MaxDatagram - headerSize - labelSize - tagSize
	maxParts = (MaxFrame + MaxChunk - 1) / MaxChunk
)

// Everyone is the addressee of a broadcast.
const Everyone = -1

const magic = "hc"

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Boot is a random number that a process draws when it starts.
type Boot [12]byte

// Keyring is what all nodes of a cluster must have alike.
type Keyring struct {
	secret              []byte
	cluster, parameters [sha256.Size]byte
	// marks tell a receiver which of the three differs. They protect nothing.
	marks [12]byte
}

// NewKeyring returns the keyring of a cluster. The secret is 32 random bytes.
func NewKeyring(secret []byte, clusterID, parameters string) *Keyring {
	k := &Keyring{secret: secret, cluster: sha256.Sum256([]byte(clusterID)), parameters: sha256.Sum256([]byte(parameters))}
	copy(k.marks[0:4], k.cluster[:])
	copy(k.marks[4:8], k.parameters[:])
	copy(k.marks[8:12], k.derive(nil, "hopcache mark"))
	return k
}

// Parameters returns the digest of the scheme and its parameters.
func (k *Keyring) Parameters() string { return string(k.parameters[:]) }

func (k *Keyring) derive(salt []byte, info string) []byte {
	key, _ := hkdf.Key(sha256.New, k.secret, salt, info, 32) // it fails only for a far longer key
	return key
}

// Session seals or opens the datagrams of one boot of one node.
type Session struct {
	keyring *Keyring
	sender  int
	boot    Boot
	aead    cipher.AEAD
	sealed  uint64
}

// Session returns that of a sender's boot.
func (k *Keyring) Session(sender int, boot Boot) *Session {
	info := slices.Concat([]byte("hopcache key"), []byte{Format, byte(sender)}, k.cluster[:], k.parameters[:])
	block, _ := aes.NewCipher(k.derive(boot[:], string(info))) // the key has a valid length
	aead, _ := cipher.NewGCM(block)                            // and AES a valid block size
	return &Session{keyring: k, sender: sender, boot: boot, aead: aead}
}

// revision2 is where the counters of a node begin that knows a Control. Earlier nodes count from 0, and take any start.
const revision2 = 1 << 62

// OwnSession is Session for the node that seals.
func (k *Keyring) OwnSession(sender int, boot Boot) *Session {
	s := k.Session(sender, boot)
	s.sealed = revision2
	return s
}

// Sealed returns the counter of the last datagram that the session has sealed.
func (s *Session) Sealed() uint64 { return s.sealed }

// Header is the part of a datagram that anyone can read, and forge.
type Header struct {
	Sender  int
	Boot    Boot
	Counter uint64
}

// KnowsControl reports whether the sender is of revision 2.
func (h Header) KnowsControl() bool { return h.Counter > revision2 }

// Label is the sealed part of a datagram that comes before its chunk of a frame.
type Label struct {
	// Stamp is the sender's time.
	Stamp sim.Time
	// To is a node, or Everyone.
	To          int
	Part, Parts int
	// Probe is set for a Ping or a Pong, whose stamp is not judged.
	Probe bool
}

// Seal returns the datagrams of a frame of at most MaxFrame bytes. It fills in the label's parts.
func (s *Session) Seal(label Label, frame string) [][]byte {
	label.Parts = (len(frame) + MaxChunk - 1) / MaxChunk
	datagrams := make([][]byte, label.Parts)
	for part := range datagrams {
		label.Part = part
		datagrams[part] = s.seal(label, frame[part*MaxChunk:min(len(frame), (part+1)*MaxChunk)])
	}
	return datagrams
}

func (s *Session) seal(label Label, chunk string) []byte {
	s.sealed++
	out := make([]byte, 0, headerSize+labelSize+len(chunk)+tagSize)
	out = append(out, magic...)
	out = append(out, Format, byte(s.sender))
	out = append(out, s.keyring.marks[:]...)
	out = append(out, s.boot[:]...)
	out = binary.BigEndian.AppendUint64(out, s.sealed)
	out = binary.BigEndian.AppendUint32(out, crc32.Checksum(out, castagnoli))

	out = binary.BigEndian.AppendUint64(out, uint64(label.Stamp))
	for _, n := range []int{label.To, label.Part, label.Parts} {
		out = binary.BigEndian.AppendUint16(out, uint16(n))
	}
	out = append(out, 0)
	if label.Probe {
		out[len(out)-1] = 1
	}
	out = append(out, chunk...)
	plain := out[headerSize:]
	sealed := s.aead.Seal(plain[:0], nonce(s.sealed), plain, out[:headerSize])
	return out[:headerSize+len(sealed)]
}

func nonce(counter uint64) []byte { return binary.BigEndian.AppendUint64(make([]byte, 4, 12), counter) }

// Read returns a datagram's header, and a cause unless it may be of this cluster. The sender is -1 if the header is unreadable.
func (k *Keyring) Read(datagram []byte) (Header, Cause) {
	h := Header{Sender: -1}
	switch {
	case len(datagram) <= len(magic) || string(datagram[:len(magic)]) != magic:
		return h, Foreign
	case datagram[2] != Format:
		return h, OtherFormat
	case len(datagram) < headerSize+labelSize+tagSize || len(datagram) > MaxDatagram:
		return h, Mangled
	case binary.BigEndian.Uint32(datagram[36:]) != crc32.Checksum(datagram[:36], castagnoli):
		return h, Mangled
	}
	h = Header{Sender: int(datagram[3]), Boot: Boot(datagram[16:28]), Counter: binary.BigEndian.Uint64(datagram[28:])}
	for i, cause := range []Cause{OtherCluster, OtherParameters, OtherSecret} {
		if string(datagram[4+4*i:][:4]) != string(k.marks[4*i:][:4]) {
			return h, cause
		}
	}
	return h, ""
}

// Open returns the content of a datagram whose header has been read, or a cause. The datagram stays as it is.
func (s *Session) Open(h Header, datagram []byte) (label Label, chunk []byte, cause Cause) {
	plain, err := s.aead.Open(nil, nonce(h.Counter), datagram[headerSize:], datagram[:headerSize])
	if err != nil {
		return Label{}, nil, Mangled
	}
	label = Label{
		Stamp: sim.Time(binary.BigEndian.Uint64(plain)),
		To:    int(int16(binary.BigEndian.Uint16(plain[8:]))),
		Part:  int(binary.BigEndian.Uint16(plain[10:])),
		Parts: int(binary.BigEndian.Uint16(plain[12:])),
		Probe: plain[14] == 1,
	}
	if label.Part >= label.Parts || label.Parts > maxParts || plain[14] > 1 || label.Probe && label.Parts > 1 {
		return Label{}, nil, Malformed
	}
	return label, plain[labelSize:], ""
}
