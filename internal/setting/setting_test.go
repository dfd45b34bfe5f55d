package setting_test

import (
	"testing"

	"github.com/venngraph/venn/internal/setting"
)

func TestFlagsAreRewordedButNotTheUsersText(t *testing.T) {
	const message = `no label "--key \" --seed"; check --label, --default-weight or --unknown, and add --replace`
	for got, want := range map[string]string{
		setting.InFile(message):    `no label "--key \" --seed"; check source.labels, source.defaultWeight or --unknown, and add --replace`,
		setting.InCall(message):    `no label "--key \" --seed"; check ` + "`labels`, `defaultWeight` or --unknown, and add `replace`",
		setting.FirstPath(message): "source.labels",
	} {
		if got != want {
			t.Errorf("got %s\nwant %s", got, want)
		}
	}
}
