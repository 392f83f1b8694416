package bench

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
)

// digest is a SHA-256 sum in hexadecimal.
type digest string

func digestText(text string) digest {
	sum := sha256.Sum256([]byte(text))
	return digest(hex.EncodeToString(sum[:]))
}

func digestFile(path string) (digest, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return digest(hex.EncodeToString(hash.Sum(nil))), err
}
