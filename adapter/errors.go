package adapter

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/venngraph/venn/internal/usage"
)

// serverError returns the error that the server sent, or an empty one.
func serverError(err error) *neo4j.Neo4jError {
	if e, ok := errors.AsType[*neo4j.Neo4jError](err); ok {
		return e
	}
	return &neo4j.Neo4jError{}
}

// titled reports whether the last part of a server's error code is one of the titles.
func titled(err error, titles ...string) bool {
	code := serverError(err).Code
	for _, title := range titles {
		if strings.HasSuffix(code, "."+title) {
			return true
		}
	}
	return false
}

// OutOfMemory reports whether the server refused a transaction for its size.
func OutOfMemory(err error) bool {
	return titled(err, "MemoryPoolOutOfMemoryError", "TransactionMemoryLimit", "TransactionOutOfMemoryError", "OutOfMemoryError")
}

// TimedOut reports whether the server ended a transaction at its timeout.
func TimedOut(err error) bool {
	return titled(err, "TransactionTimedOut", "TransactionTimedOutClientConfiguration", "LockClientStopped", "LockAcquisitionTimeout")
}

// Duplicate reports whether a write broke a uniqueness constraint.
func Duplicate(err error) bool { return titled(err, "ConstraintValidationFailed") }

func readOnly(err error) bool {
	return titled(err, "WriteOnReadOnlyAccessDatabase", "ForbiddenOnReadOnlyDatabase")
}

func forbidden(err error) bool { return titled(err, "Forbidden") }

// errStalled stands for a connection that gave no answer within the transaction's time.
var errStalled = errors.New("the connection stalled")

func disconnected(err error) bool {
	return errors.As(err, new(*neo4j.ConnectivityError)) || errors.Is(err, errStalled)
}

// passing reports whether the same transaction may work if it is tried again.
func passing(err error) bool {
	if OutOfMemory(err) || TimedOut(err) || readOnly(err) {
		return false
	}
	// EntityNotFound is a node that someone deleted while the statement was at it.
	return disconnected(err) || neo4j.IsRetryable(err) || titled(err, "EntityNotFound")
}

// unreachable marks a failure to connect that has not been put down to the settings.
type unreachable struct{ error }

func (u unreachable) Unwrap() error { return u.error }

// Transient reports whether a run that failed with err may work later as it is.
func Transient(err error) bool {
	return errors.As(err, new(unreachable)) || disconnected(err) || TimedOut(err) || titled(err, "EntityNotFound", "NotALeader") ||
		(strings.HasPrefix(serverError(err).Code, "Neo.TransientError.") && !readOnly(err))
}

// explained keeps the driver's error for errors.As, under a message for people.
type explained struct {
	message string
	cause   error
}

func (e explained) Error() string { return e.message }
func (e explained) Unwrap() error { return e.cause }

func (c Connection) explain(err error) error {
	server := serverError(err)
	say := func(format string, args ...any) error { return explained{fmt.Sprintf(format, args...), err} }
	switch {
	case readOnly(err):
		return say("the database %q is read-only; write to one that is not, or use `venn stream`, which only reads", c.Database)
	case forbidden(err):
		return say("Neo4j refused user %q: %s; ask an administrator for that right", c.Username, server.Msg)
	case server.Code != "":
		return say("Neo4j: %s (%s)", strings.TrimSpace(server.Msg), server.Code)
	case disconnected(err):
		return say("lost the connection to %s (%v); run again when the server is back", c.URI, err)
	}
	return err
}

func (c Connection) explainConnect(ctx context.Context, err error) error {
	text := err.Error()
	scheme, address, _ := strings.Cut(c.URI, "://")
	base, security, encrypted := strings.Cut(scheme, "+")
	has := func(words ...string) bool {
		for _, w := range words {
			if strings.Contains(text, w) {
				return true
			}
		}
		return false
	}
	// The driver flattens some errors into text when it routes, so go by the text.
	switch {
	case has("Security.Unauthorized", "Security.TokenExpired") && c.BearerToken != "":
		return fmt.Errorf("%s refused the bearer token; check that it is current and that the server has single sign-on, or log in with a password", c.URI)
	case has("Security.Unauthorized") && c.Password == "":
		return usage.Errorf("%w; set NEO4J_PASSWORD, or use --password-file or --credentials", ErrNoPassword)
	case has("Security.Unauthorized"):
		return fmt.Errorf("%s refused the password of user %q; check --username, and NEO4J_PASSWORD or --password-file", c.URI, c.Username)
	case has("AuthenticationRateLimit"):
		return fmt.Errorf("%s has locked user %q after too many wrong passwords; wait a little, and check the password", c.URI, c.Username)
	case has("CredentialsExpired"):
		return fmt.Errorf("the password of user %q must be changed before use; change it in Neo4j Browser or cypher-shell", c.Username)
	case has("DatabaseNotFound"):
		return fmt.Errorf("%s has no database %q; set --database or NEO4J_DATABASE to one that SHOW DATABASES lists", c.URI, c.Database)
	case has("x509:"):
		return fmt.Errorf("cannot verify the certificate of %s (%w); give its authority with --ca-file, and use the host name that it was issued for", c.URI, err)
	case has("responded HTTP"):
		return fmt.Errorf("%s is an HTTP port; point --uri at the Bolt port, usually 7687", c.URI)
	}
	if base == "neo4j" {
		direct := c
		direct.URI = "bolt" + strings.TrimPrefix(c.URI, "neo4j")
		if db, openErr := open(direct, ""); openErr == nil {
			defer db.Close(ctx)
			if _, pingErr := db.ping(ctx); pingErr == nil {
				return unreachable{fmt.Errorf("%s answers, but routing fails, most often because an address that it advertises cannot be reached from here; use --uri %s, or correct server.bolt.advertised_address", c.URI, direct.URI)}
			}
		}
	}
	switch {
	case serverError(err).Code != "":
		return c.explain(err)
	case has("refused", "no such host", "unreachable", "timeout", "deadline", "Timeout", "lookup "):
		return unreachable{fmt.Errorf("cannot connect to %s (%s); check that Neo4j is running there, and --uri or NEO4J_URI", c.URI, text[strings.LastIndex(text, ": ")+2:])}
	case encrypted:
		return unreachable{fmt.Errorf("cannot connect to %s (%w); if the server has no TLS use %s://%s in place of +%s, and if it wants a client certificate set --client-cert", c.URI, err, base, address, security)}
	}
	return unreachable{fmt.Errorf("cannot connect to %s (%w); check that it is a Bolt port, and if the server requires TLS use %s+s://%s", c.URI, err, base, address)}
}
