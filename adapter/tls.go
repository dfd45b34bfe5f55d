package adapter

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j/auth"

	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/internal/usage"
)

type fixedCertificate struct{ tls.Certificate }

func (f *fixedCertificate) GetCertificate() *tls.Certificate { return &f.Certificate }

func (c Connection) tls() (*tls.Config, auth.ClientCertificateProvider, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if c.CAFile != "" {
		pem, _, err := textfile.Read(c.CAFile, textfile.Settings)
		if err != nil {
			return nil, nil, usage.Errorf("--ca-file must be a PEM file: %w", err)
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM([]byte(pem)) {
			return nil, nil, usage.Errorf("--ca-file %s holds no certificate; it must be PEM, with a line -----BEGIN CERTIFICATE-----", c.CAFile)
		}
	}
	if c.ClientCert == "" {
		return config, nil, nil
	}
	certificate, _, certErr := textfile.Read(c.ClientCert, textfile.Settings)
	key, _, keyErr := textfile.Read(cmp.Or(c.ClientKey, c.ClientCert), textfile.Settings)
	pair, pairErr := tls.X509KeyPair([]byte(certificate), []byte(key))
	if err := cmp.Or(certErr, keyErr, pairErr); err != nil {
		return nil, nil, usage.Errorf("--client-cert and --client-key must be a PEM certificate and its unencrypted key: %w", err)
	}
	return config, &fixedCertificate{pair}, nil
}
