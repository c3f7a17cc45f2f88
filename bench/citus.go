package main

import (
	"context"
	"database/sql"
	"flag"
	"fmt"
	"log"
	"regexp"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

var coordinator = flag.String("citus", "", "the URL of an empty database on a Citus coordinator")

// citus materialises LUBM and the Gene Ontology on a cluster and on one PostgreSQL, compares the
// results, and counts where rows lie and how many move.
func citus(folders []string) {
	if *coordinator == "" || *server == "" {
		log.Panic("this needs both -citus and -postgres")
	}
	cluster := &database{DB: must(sql.Open("pgx", *coordinator)), engine: "postgres", address: *coordinator}
	annotated, args := annotations(folders[1])
	for _, c := range []struct {
		name, data string
		args       []string
	}{{"LUBM", universities(folders[0], *copies), lubmRules(folders[0])}, {"Gene Ontology", annotated, args}} {
		withDatabase("postgres", func(single *database) {
			single.load(c.data)
			alone := single.firstRun(c.args...)
			cluster.load(c.data)
			tables := cluster.column("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
			defer cluster.exec("DROP TABLE "+strings.Join(tables, ", "), "DROP SCHEMA IF EXISTS entailed, rewrite_sql CASCADE")
			for _, table := range tables {
				cluster.exec("SELECT create_distributed_table('"+table+"', 'c1')", "SELECT truncate_local_data_after_distributing_table('"+table+"')")
			}
			spread := cluster.firstRun(c.args...)
			if !slices.Equal(digests(cluster), digests(single)) {
				log.Panicf("%s: the cluster's results differ", c.name)
			}
			fmt.Printf("%s: the same results, in %.1f times the time of one PostgreSQL\n", c.name, spread.seconds/alone.seconds)
			printShares(cluster)
			if c.name == "LUBM" {
				printMoves(cluster, cluster.run(append([]string{"sql", "--into", "measured"}, c.args...)...).output)
			}
		})
	}
}

func digests(db *database) []string {
	var all []string
	for _, table := range db.results() {
		all = append(all, db.column("SELECT '"+table+"' || count(*) || ' ' || coalesce(sum(hashtext(CAST(t AS text))), 0) FROM "+table+" AS t")...)
	}
	return all
}

func printShares(cluster *database) {
	for _, share := range cluster.column(`
		SELECT format('  worker %s holds %s result rows, %s%%', p.nodeport, sum(CAST(r.result AS bigint)),
			round(100 * sum(CAST(r.result AS bigint)) / sum(sum(CAST(r.result AS bigint))) OVER (), 1))
		FROM pg_tables AS t, run_command_on_shards(CAST('entailed.' || t.tablename AS regclass), 'SELECT count(*) FROM %s') AS r
		JOIN pg_dist_shard_placement AS p USING (shardid)
		WHERE t.schemaname = 'entailed' GROUP BY p.nodeport ORDER BY 1`) {
		fmt.Println(share)
	}
}

var (
	nextStatement = regexp.MustCompile(`(?s)\A\s*(DO \$\$.*?\$\$|.*?);\n`)
	insertSelect  = regexp.MustCompile(`(?s)\AINSERT INTO (\S+)\n(?:--[^\n]*\n)?SELECT (.*)\nON CONFLICT DO NOTHING\z`)
)

// printMoves runs a script up to its publishing. Before each INSERT outside a loop it asks on which
// worker each row is found, and on which it belongs.
func printMoves(cluster *database, script string) {
	script = script[strings.Index(script, "BEGIN"):strings.Index(script, "to_regclass")]
	ctx := context.Background()
	conn := must(pgx.Connect(ctx, cluster.address))
	defer conn.Close(ctx) // which rolls back
	var derived, moved int
	for match := nextStatement.FindStringSubmatch(script); match != nil; match = nextStatement.FindStringSubmatch(script) {
		script = script[len(match[0]):]
		if insert := insertSelect.FindStringSubmatch(match[1]); insert != nil {
			var key, columns string
			var all, away int
			check(conn.QueryRow(ctx, `
				SELECT column_to_column_name(logicalrelid, partkey), string_agg(quote_ident(attname), ', ' ORDER BY attnum)
				FROM pg_dist_partition JOIN pg_attribute ON attrelid = logicalrelid AND attnum > 0
				WHERE logicalrelid = CAST($1 AS regclass) GROUP BY 1`, insert[1]).Scan(&key, &columns))
			check(conn.QueryRow(ctx, fmt.Sprintf(`
				WITH found AS MATERIALIZED (
					SELECT port, hashtext(%s) >> 16 AS hash, count(*) AS n FROM (SELECT current_setting('port'), %s) AS s (port, %s) GROUP BY 1, 2)
				SELECT coalesce(sum(n), 0), coalesce(sum(n) FILTER (WHERE found.port <> CAST(p.nodeport AS text)), 0)
				FROM found JOIN pg_dist_shard AS s ON s.logicalrelid = CAST('%s' AS regclass)
					AND found.hash BETWEEN CAST(s.shardminvalue AS integer) >> 16 AND CAST(s.shardmaxvalue AS integer) >> 16
				JOIN pg_dist_shard_placement AS p USING (shardid)`, key, insert[2], columns, insert[1])).Scan(&all, &away))
			derived, moved = derived+all, moved+away
		}
		must(conn.Exec(ctx, match[1]))
	}
	fmt.Printf("  of %d rows derived, repeats included, %d go to another worker: %.1f%%\n", derived, moved, 100*float64(moved)/float64(derived))
}
