package sqlgen

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// Settings returns statements that suit a PostgreSQL transaction to this work. Hash tables and
// temporary tables get room unless that has been tuned, which for the latter can be done only before
// a session's first. Statistics come from a small sample, and nothing is compiled: estimates of
// derived tables are too rough to tell when that pays.
func Settings() []Statement { return writer{Postgres()}.statements(postgresSettings()...) }

func postgresSettings() []sqltree.Node {
	return []sqltree.Node{
		block(`BEGIN
  IF current_setting('work_mem') = '4MB' THEN SET LOCAL work_mem = '128MB'; END IF;
  BEGIN
    IF current_setting('temp_buffers') = '8MB' THEN SET LOCAL temp_buffers = '256MB'; END IF;
  EXCEPTION WHEN invalid_parameter_value THEN NULL;
  END;
END`),
		sql("SET LOCAL default_statistics_target = 10"),
		sql("SET LOCAL jit = off"),
		sql("SET LOCAL DateStyle = ISO"),
		sql("SET LOCAL IntervalStyle = postgres"),
		sql("SET LOCAL bytea_output = hex"),
		sql("SET LOCAL extra_float_digits = 3"),
		sql("SET LOCAL standard_conforming_strings = on"),
	}
}

type setting struct{ name, value sqltree.Verbatim }

// methodSettings hold the planner to a method. Work tables are read from memory, where a page that an
// index finds costs little.
var methodSettings = map[plan.Method][]setting{
	plan.Hash:  {{"join_collapse_limit", "1"}, {"enable_mergejoin", "off"}, {"enable_nestloop", "off"}},
	plan.Merge: {{"enable_hashjoin", "off"}},
	plan.Lookup: {
		{"join_collapse_limit", "1"}, {"enable_mergejoin", "off"}, {"enable_hashjoin", "off"},
		{"enable_material", "off"}, {"enable_bitmapscan", "off"}, {"random_page_cost", "0.5"},
	},
}

func joinSettings(j *plan.Joins) []sqltree.Node {
	var statements []sqltree.Node
	for _, s := range methodSettings[j.Before] {
		if !slices.Contains(methodSettings[j.Method], s) {
			statements = append(statements, sql("SET LOCAL {0} TO DEFAULT", s.name))
		}
	}
	for _, s := range methodSettings[j.Method] {
		if !slices.Contains(methodSettings[j.Before], s) {
			statements = append(statements, sql("SET LOCAL {0} = {1}", s.name, s.value))
		}
	}
	return statements
}

// siteSettings gives a transaction the site's settings.
func siteSettings(site deploy.Site) sqltree.Sequence {
	return lists.Map(site.Settings, func(s deploy.Setting) sqltree.Node {
		return sql("SET LOCAL {0} = {1}", sqltree.Verbatim(s.Name), texts(s.Values))
	})
}
