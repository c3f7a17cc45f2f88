package sqlgen

import (
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// view reads from a subquery. PostgreSQL would pass an INSERT, UPDATE or DELETE on a view of one
// table on to that table. The planner flattens the subquery, so it costs nothing.
func (postgresScripts) view(w writer, v plan.View, options deploy.Options) []sqltree.Node {
	var with sqltree.Verbatim
	if options.SecurityInvoker {
		with = " WITH (security_invoker = true)"
	}
	name, query := w.table(v.Table), sqltree.Subquery{Query: w.query(v.Query)}
	return []sqltree.Node{
		sql("CREATE OR REPLACE VIEW {0} ({1}){2} AS\nSELECT * FROM {3} AS read_only", name, sqltree.Names(v.Table.ColumnNames()), with, query),
		sql("COMMENT ON VIEW {0} IS {1}", name, sqltree.Text(Marker(v.Table.Target))),
	}
}

// install is one statement, which looks at the views that are there when it runs. So it does all or
// nothing even outside a transaction, and it leaves the settings as it found them.
func (postgresScripts) install(in installation) []paragraph {
	var before sqltree.Sequence
	if in.options.SecurityInvoker {
		before = append(before, sql(needsInvoker))
	}
	if len(in.site.Settings) > 0 {
		names := lists.Map(in.site.Settings, func(s deploy.Setting) string { return s.Name })
		before = append(append(before, sql(rememberSettings, texts(names))), siteSettings(in.site)...)
	}
	before = append(before, makeWay(in))
	views := lists.Map(in.views, func(v View) sqltree.Node { return sql("\n{0}\n", v.install()) })
	return []paragraph{one(block(`DECLARE _old record; _going text[]; _afterwards text[] := '{}'; _command text;
BEGIN
  {0}
{1}
  FOREACH _command IN ARRAY _afterwards LOOP EXECUTE _command; END LOOP;
END`, before, sqltree.Concatenation(views)))}
}

const needsInvoker = `IF CAST(current_setting('server_version_num') AS integer) < 150000 THEN
  RAISE EXCEPTION '--security-invoker needs PostgreSQL 15 or later, and this server is %', current_setting('server_version');
END IF`

const rememberSettings = `-- The queries are read under the settings for which they were written.
_afterwards := ARRAY(SELECT format('SELECT set_config(%L, %L, TRUE)', name, current_setting(name))
  FROM unnest(ARRAY[{0}]) AS name)`

// makeWay returns the code that readies the old views for CREATE OR REPLACE.
func makeWay(in installation) sqltree.Node {
	row := func(r plan.Result, columns, types []string) []*sqltree.Expr {
		isNamed := sqltree.False
		if plan.HasNamedColumns(r) {
			isNamed = sqltree.True
		}
		return []*sqltree.Expr{sqltree.Text(r.Name), sqltree.Form("ARRAY[{0}]", texts(columns)), sqltree.Form("ARRAY[{0}]", texts(types)), isNamed}
	}
	wanted := lists.Map(in.views, func(v View) []*sqltree.Expr {
		names := lists.Map(v.Result.Layout(), func(c catalog.Column) string { return c.Name })
		types := lists.Map(v.Result.Layout(), func(c catalog.Column) string { return value.Postgres.TypeName(c.Type) })
		return row(v.Result, names, types)
	})
	if len(wanted) == 0 { // no view has this name
		wanted = append(wanted, row(plan.Result{}, []string{""}, []string{""}))
	}
	join, keptOptions := sqltree.Verbatim("JOIN"), "^security_"
	if in.options.DropOthers {
		join = "LEFT JOIN"
	}
	if in.options.SecurityInvoker {
		keptOptions = "^security_barrier"
	}
	return sql(makeWayCode, join, sqltree.Values(wanted), sqltree.Text(in.target), sqltree.Text(Marker(in.target)), sqltree.Text(keptOptions))
}

// makeWayCode renames no column whose place goes to another, since what reads it would silently get that
// one's values. Nothing cascades, so PostgreSQL names any object of the user's that depends on a view that must go.
const makeWayCode = `-- A view from before is kept if its columns are, under their names or new ones, and else dropped. What was granted on it stays.
FOR _old IN
  SELECT c.oid, format('%I.%I', n.nspname, c.relname) AS name, c.reloptions, c.relacl, found.*,
    wanted.columns AS new_columns, wanted.types AS new_types,
    found.types = wanted.types AND NOT EXISTS (
      SELECT 1 FROM unnest(found.columns, wanted.columns) WITH ORDINALITY AS pair (was, becomes, place)
      WHERE lower(was) <> lower(becomes)
        AND (was = ANY (wanted.columns) OR becomes = ANY (found.columns) OR wanted.is_named AND was <> 'c' || place)) AS is_kept
  FROM pg_class AS c
  JOIN pg_namespace AS n ON n.oid = c.relnamespace
  {0} ({1}) AS wanted (name, columns, types, is_named) ON wanted.name = c.relname
  CROSS JOIN LATERAL (
    SELECT array_agg(CAST(attname AS text) ORDER BY attnum) AS columns, array_agg(format_type(atttypid, atttypmod) ORDER BY attnum) AS types,
      string_agg(format('CAST(NULL AS %s)%s AS %I', format_type(atttypid, atttypmod),
        ' COLLATE ' || CAST(nullif(attcollation, 0) AS regcollation), attname), ', ' ORDER BY attnum) AS nulls
    FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0) AS found
  WHERE n.nspname = {2} AND c.relkind = 'v' AND strpos(obj_description(c.oid, 'pg_class'), {3}) > 0
  ORDER BY c.relname
LOOP
  IF _old.is_kept THEN
    EXECUTE format('CREATE OR REPLACE VIEW %s AS SELECT %s', _old.name, _old.nulls); -- so that it reads no view that goes
    FOR i IN 1 .. cardinality(_old.columns) LOOP
      CONTINUE WHEN _old.columns[i] = _old.new_columns[i];
      EXECUTE format('ALTER VIEW %s RENAME %I TO %I', _old.name, _old.columns[i], _old.new_columns[i]);
    END LOOP;
  ELSE
    _going := _going || _old.name;
  END IF;
  CONTINUE WHEN _old.new_types IS NULL;
  _afterwards := ARRAY(
    SELECT format('ALTER VIEW %s SET (%s)', _old.name, option) FROM unnest(_old.reloptions) AS option WHERE option ~ {4}
    UNION ALL
    SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgrelid = _old.oid AND NOT _old.is_kept
    UNION ALL
    SELECT format('GRANT %s %s ON %s TO %s %s', g.privilege_type, given.columns, _old.name,
      coalesce(CAST(CAST(nullif(g.grantee, 0) AS regrole) AS text), 'PUBLIC'), CASE WHEN g.is_grantable THEN 'WITH GRANT OPTION' END)
    FROM (SELECT '', _old.relacl UNION ALL SELECT format('(%I)', attname), attacl FROM pg_attribute
        WHERE attrelid = _old.oid AND attname = ANY (_old.new_columns))
      AS given (columns, acl), aclexplode(given.acl) AS g
    WHERE NOT _old.is_kept) || _afterwards;
END LOOP;
IF _going IS NOT NULL THEN
  EXECUTE 'DROP VIEW ' || array_to_string(_going, ', ');
END IF`
