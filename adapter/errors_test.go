package adapter

import (
	"errors"
	"strings"
	"testing"

	"github.com/venngraph/venn/cypher"
)

func TestSupportedVersions(t *testing.T) {
	for agent, supported := range map[string]bool{
		"Neo4j/4.4.30": false, "Neo4j/5.9.0": false, "Neo4j/5.25.1": false,
		"Neo4j/5.26.0": true, "Neo4j/5.27-aura": true, "Neo4j/2025.01.0": true, "a proxy": true,
	} {
		if err := checkVersion(agent); (err == nil) != supported {
			t.Errorf("%s: %v", agent, err)
		}
	}
}

func TestStatementsForAnAdministrator(t *testing.T) {
	message := forAdministrator(errors.New("forbidden"), "", cypher.JobConstraints()).Error()
	if !strings.Contains(message, "\n  CREATE CONSTRAINT `venn_job_name` IF NOT EXISTS FOR (n:`VennJob`) REQUIRE (n.`name`) IS UNIQUE;\n") {
		t.Error(message)
	}
}
