//go:build !unix

package store

import "os"

func share(*os.File)         {}
func isShared(*os.File) bool { return false }
