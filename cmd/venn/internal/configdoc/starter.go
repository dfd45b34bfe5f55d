package configdoc

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/venngraph/venn/adapter"
)

// The parts of the file that are the same for every database. The file is written as text, not encoded from a
// struct, because its comments are most of its use.
const (
	introduction = `# Check this file with "venn config check", and run it with "venn serve".
# "venn write --config FILE --job NAME --dry-run" shows what one job would write.
# "venn config schema" prints every key, as a JSON Schema for your editor.

`
	serverSection = `
server:
  listen: "127.0.0.1:7480" # an address other than loopback needs VENN_TOKEN
  allowAdHoc: false        # true: callers may name labels and types, not only jobs
  allowCypher: false       # true: they may send their own Cypher too

`
	emptyJobsSection = `# The database has no relationships to find communities in yet. A job looks like this:
jobs:
#  - name: circles
#    schedule: "0 3 * * *"
#    source: {labels: [Person], types: [KNOWS], key: id}
#    write: {prefix: circle}
`
)

var (
	plainScalar = regexp.MustCompile(`^[A-Za-z]\w*$`)

	// yamlKeywords are the words that a YAML parser may not read as text.
	yamlKeywords = []string{"null", "true", "false", "yes", "no", "on", "off", "y", "n"}
)

// Starter returns the text of a first configuration file for a database, and the number of jobs in it. The jobs
// are those of package propose, under names that nothing in the database has. The text holds no secret.
func Starter(ctx context.Context, server adapter.Connection) (text string, jobCount int, err error) {
	db, err := adapter.Connect(ctx, server, "config init")
	if err != nil {
		return "", 0, err
	}
	defer db.Close(ctx)

	jobs, err := starterJobs(ctx, db)
	if err != nil {
		return "", 0, err
	}
	server.Database = db.Name()

	var out strings.Builder
	out.WriteString(introduction)
	writeConnection(&out, server)
	out.WriteString(serverSection)
	writeJobs(&out, jobs)
	return out.String(), len(jobs), nil
}

func writeConnection(out *strings.Builder, server adapter.Connection) {
	fmt.Fprintf(out, `neo4j:
  uri: %s
  username: %s
  database: %s
  # The password comes from NEO4J_PASSWORD, or from a file:
  # passwordFile: password.txt
`, yamlScalar(server.URI), yamlScalar(server.Username), yamlScalar(server.Database))

	writePath(out, "caFile", server.CAFile)
	writePath(out, "clientCert", server.ClientCert)
	writePath(out, "clientKey", server.ClientKey)
}

// writePath writes a key of the connection that names a file, unless its path is empty. It makes the path
// absolute, since a relative one would be read from the folder of the configuration file.
func writePath(out *strings.Builder, key, path string) {
	if path == "" {
		return
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	fmt.Fprintf(out, "  %s: %s\n", key, yamlScalar(path))
}

func writeJobs(out *strings.Builder, jobs []starterJob) {
	if len(jobs) == 0 {
		out.WriteString(emptyJobsSection)
		return
	}
	out.WriteString("jobs:\n")
	for _, job := range jobs {
		job.write(out)
	}
}

// yamlScalar returns text as a YAML value, quoted if need be. It is always one line, so a name from the database
// cannot add keys to the file, even from within a comment.
func yamlScalar(text string) string {
	if plainScalar.MatchString(text) && !slices.Contains(yamlKeywords, strings.ToLower(text)) {
		return text
	}
	return strconv.Quote(text)
}

// yamlList returns the items as the value of a key of a job's source. A long list continues on further lines.
func yamlList(items ...string) string {
	const lineLength = 80
	var lines []string
	for _, item := range items {
		if last := len(lines) - 1; last >= 0 && len(lines[last]) < lineLength {
			lines[last] += ", " + yamlScalar(item)
		} else {
			lines = append(lines, yamlScalar(item))
		}
	}
	return "[" + strings.Join(lines, ",\n        ") + "]"
}
