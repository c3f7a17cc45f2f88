package sqlgen

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
)

// view reads from a subquery. PostgreSQL would pass an INSERT, UPDATE or DELETE on a view of one
// table on to that table. The planner flattens the subquery, so it costs nothing.
func (p postgres) view(t table, query string, options deploy.Options) []Statement {
	with := ""
	if options.SecurityInvoker {
		with = " WITH (security_invoker = true)"
	}
	return []Statement{
		statement("CREATE OR REPLACE VIEW ", t.name, " (", list(t.columns), ")", with, " AS\nSELECT * FROM ", parenthesised(query), " AS read_only"),
		statement("COMMENT ON VIEW ", t.name, " IS ", p.Quote(t.marker)),
	}
}

func (postgres) portable(s Statement) Statement {
	return statement(protect(string(sqlmap.Portable(s.SQL))))
}

// pinned returns statements that give a transaction the site's settings.
func (p postgres) pinned(site deploy.Site) []Statement {
	var statements []Statement
	for _, setting := range site.Settings {
		statements = append(statements, statement("SET LOCAL ", setting.Name, " = ", list(each(setting.Values, p.Quote))))
	}
	return statements
}

// install is one statement, which looks at the views that are there when it runs. So it does all or
// nothing even outside a transaction, and it leaves the settings as it found them.
func (p postgres) install(in installation, _ namer) [][]Statement {
	var paragraphs []string
	if in.options.SecurityInvoker {
		paragraphs = append(paragraphs, indent(needsInvoker))
	}
	if len(in.site.Settings) > 0 {
		paragraphs = append(paragraphs, indent(p.borrowSettings(in.site)))
	}
	paragraphs = append(paragraphs, indent(p.makeWay(in)))
	for _, v := range in.views {
		paragraphs = append(paragraphs, terminated(v.Install))
	}
	paragraphs = append(paragraphs, "  FOREACH _command IN ARRAY _afterwards LOOP EXECUTE _command; END LOOP;")

	const variables = "DECLARE _old record; _going text[]; _afterwards text[] := '{}'; _command text;"
	return [][]Statement{{statement(block(variables + "\nBEGIN\n" + strings.Join(paragraphs, "\n\n") + "\nEND"))}}
}

const needsInvoker = `IF CAST(current_setting('server_version_num') AS integer) < 150000 THEN
  RAISE EXCEPTION '--security-invoker needs PostgreSQL 15 or later, and this server is %', current_setting('server_version');
END IF;`

func (p postgres) borrowSettings(site deploy.Site) string {
	names := each(site.Settings, func(s deploy.Setting) string { return p.Quote(s.Name) })
	return "-- The queries are read under the settings for which they were written.\n" +
		"_afterwards := ARRAY(SELECT format('SELECT set_config(%L, %L, TRUE)', name, current_setting(name))\n" +
		"  FROM unnest(ARRAY[" + list(names) + "]) AS name);\n" + terminated(p.pinned(site))
}

// makeWay returns the code that readies the old views for CREATE OR REPLACE.
func (p postgres) makeWay(in installation) string {
	wanted := each(in.views, func(v View) string {
		columns := v.Result.Layout()
		names := each(columns, func(c datalog.Column) string { return p.Quote(c.Name) })
		types := each(columns, func(c datalog.Column) string { return p.Quote(p.TypeName(c.Type)) })
		return "(" + p.Quote(v.Result.Name) + ", ARRAY[" + list(names) + "], ARRAY[" + list(types) + "])"
	})
	if len(wanted) == 0 {
		wanted = []string{"(text '', ARRAY[''], ARRAY[''])"} // no view has that name
	}
	join, keptOptions := "JOIN", "^security_"
	if in.options.DropOthers {
		join = "LEFT JOIN"
	}
	if in.options.SecurityInvoker {
		keptOptions = "^security_barrier"
	}
	return strings.NewReplacer(
		"{wanted}", strings.Join(wanted, ",\n    "), "{join}", join, "{options}", p.Quote(keptOptions),
		"{schema}", p.Quote(in.target), "{marker}", p.Quote(Marker(in.target)),
	).Replace(makeWay)
}

// makeWay renames columns in two steps, since two may swap their names. Nothing cascades, so
// PostgreSQL names any object of the user's that depends on a view that must go.
const makeWay = `-- A view from before is kept if the types of its columns are, and else dropped. What was granted on it stays.
FOR _old IN
  SELECT c.oid, format('%I.%I', n.nspname, c.relname) AS name, c.reloptions, c.relacl, found.*,
    wanted.columns AS new_columns, wanted.types AS new_types
  FROM pg_class AS c
  JOIN pg_namespace AS n ON n.oid = c.relnamespace
  {join} (VALUES
    {wanted}
  ) AS wanted (name, columns, types) ON wanted.name = c.relname
  CROSS JOIN LATERAL (
    SELECT array_agg(CAST(attname AS text) ORDER BY attnum) AS columns, array_agg(format_type(atttypid, atttypmod) ORDER BY attnum) AS types,
      string_agg(format('CAST(NULL AS %s)%s AS %I', format_type(atttypid, atttypmod),
        ' COLLATE ' || CAST(nullif(attcollation, 0) AS regcollation), attname), ', ' ORDER BY attnum) AS nulls
    FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0) AS found
  WHERE n.nspname = {schema} AND c.relkind = 'v' AND strpos(obj_description(c.oid, 'pg_class'), {marker}) > 0
  ORDER BY c.relname
LOOP
  IF _old.types = _old.new_types THEN
    EXECUTE format('CREATE OR REPLACE VIEW %s AS SELECT %s', _old.name, _old.nulls); -- so that it reads no view that goes
    FOR i IN 1 .. cardinality(_old.columns) LOOP
      CONTINUE WHEN _old.columns[i] = _old.new_columns[i];
      EXECUTE format('ALTER VIEW %s RENAME %I TO _renamed_%s', _old.name, _old.columns[i], i);
    END LOOP;
    FOR i IN 1 .. cardinality(_old.columns) LOOP
      CONTINUE WHEN _old.columns[i] = _old.new_columns[i];
      EXECUTE format('ALTER VIEW %s RENAME _renamed_%s TO %I', _old.name, i, _old.new_columns[i]);
    END LOOP;
  ELSE
    _going := _going || _old.name;
  END IF;
  CONTINUE WHEN _old.new_types IS NULL;
  _afterwards := ARRAY(
    SELECT format('ALTER VIEW %s SET (%s)', _old.name, option) FROM unnest(_old.reloptions) AS option WHERE option ~ {options}
    UNION ALL
    SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgrelid = _old.oid AND _old.types <> _old.new_types
    UNION ALL
    SELECT format('GRANT %s %s ON %s TO %s %s', g.privilege_type, given.columns, _old.name,
      coalesce(CAST(CAST(nullif(g.grantee, 0) AS regrole) AS text), 'PUBLIC'), CASE WHEN g.is_grantable THEN 'WITH GRANT OPTION' END)
    FROM (SELECT '', _old.relacl UNION ALL SELECT format('(%I)', attname), attacl FROM pg_attribute WHERE attrelid = _old.oid)
      AS given (columns, acl), aclexplode(given.acl) AS g
    WHERE _old.types <> _old.new_types) || _afterwards;
END LOOP;
IF _going IS NOT NULL THEN
  EXECUTE 'DROP VIEW ' || array_to_string(_going, ', ');
END IF;`
