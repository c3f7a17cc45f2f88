package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// keepValid drops the constants that are no values of a type. Before version 16, only a cast can tell.
// A block takes no arguments and returns nothing, so they come and go in a setting, as a replica allows.
// The first cast fails for any fault that is not a constant's. Most often all are valid, and one try does.
const keepValid = `DECLARE _all text[] := current_setting('rewrite_sql.constants'); _constant text; _valid text[] := '{}';
BEGIN
  PERFORM CAST(_constant AS %[1]s);
  BEGIN
    PERFORM count(CAST(constant AS %[1]s)) FROM unnest(_all) AS constant;
    RETURN;
  EXCEPTION WHEN ` + invalidValue + ` THEN NULL;
  END;
  FOREACH _constant IN ARRAY _all LOOP
    BEGIN
      PERFORM CAST(_constant AS %[1]s);
    EXCEPTION WHEN ` + invalidValue + ` THEN CONTINUE;
    END;
    _valid := array_append(_valid, _constant);
  END LOOP;
  PERFORM set_config('rewrite_sql.constants', CAST(_valid AS text), TRUE);
END`

// invalidValue lists the classes of error with which types refuse a text. hstore's is an internal one.
const invalidValue = `data_exception OR syntax_error_or_access_rule_violation OR integrity_constraint_violation
    OR program_limit_exceeded OR feature_not_supported OR invalid_schema_name OR internal_error`

// readValid gives each constant that is left, its spelling, and that of the first which is equal to it.
const readValid = `SELECT constant, spelling, first_value(spelling) OVER (PARTITION BY %[3]s ORDER BY n)
	FROM unnest(CAST(current_setting('rewrite_sql.constants') AS text[])) WITH ORDINALITY AS given (constant, n),
		LATERAL (SELECT CAST(constant AS %[1]s) AS value) AS typed, LATERAL (SELECT %[2]s AS spelling) AS spelled`

// ReadConstants has PostgreSQL read constants as values of a type that it defines. Those that are
// none have no entry. No zone means UTC, and the month comes before the day.
func (s *Session) ReadConstants(ctx context.Context, t value.Type, constants []string, _ private.Token) (map[string]value.Reading, error) {
	d := value.DefinitionOf(t)
	constants = slices.DeleteFunc(slices.Clone(constants), func(text string) bool { return strings.ContainsRune(text, 0) })
	_, err := s.exec(ctx, "SAVEPOINT constants; SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = ISO, MDY; SET LOCAL array_nulls = on")
	if err != nil {
		return nil, err
	}
	if _, err := texts(ctx, s, "SELECT 1 FROM set_config('rewrite_sql.constants', $1, TRUE)", textArray(constants)); err != nil {
		return nil, err
	}
	if _, err := s.exec(ctx, "DO "+sqlgen.Postgres().Quote(fmt.Sprintf(keepValid, d.Qualified))); err != nil {
		return nil, fmt.Errorf("cannot read constants as %s: %w", d.Name, err)
	}
	spelling := value.Postgres.Text(value.Expr{SQL: sqltree.Column("typed", "value"), Type: value.Defined(value.Definition{Qualified: d.Qualified}, d.Name)})
	equalBy := "typed.value"
	if d.AsText {
		equalBy = "spelling"
	}
	rows, err := texts(ctx, s, fmt.Sprintf(readValid, d.Qualified, sqltree.Print(spelling, sqlgen.Postgres().Quote), equalBy))
	if err != nil {
		return nil, err
	}
	readings := make(map[string]value.Reading, len(rows))
	for _, row := range rows {
		readings[row[0]] = value.Reading{Spelling: row[1], First: row[2]}
	}
	_, err = s.exec(ctx, "ROLLBACK TO SAVEPOINT constants; RELEASE SAVEPOINT constants")
	return readings, err
}
