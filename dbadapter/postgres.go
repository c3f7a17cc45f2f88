package dbadapter

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/rewritesql/rewrite-sql/internal/value"
)

// oldestPostgres is the first version with trim_scale.
const oldestPostgres = 13

func openPostgres(ctx context.Context, address string) (*DB, error) {
	config, err := parseAddress(address)
	if err != nil {
		return nil, err
	}
	// No statement has a name, so that a transaction pooler may stand in between.
	config.DefaultQueryExecMode = pgx.QueryExecModeExec
	// By default pgx only hangs up, and the server may run the statement to its end.
	config.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
		return &canceller{conn: conn}
	}
	pool := stdlib.OpenDB(*config)
	conn, err := pool.Conn(ctx)
	if err != nil {
		pool.Close()
		if cause := context.Cause(ctx); cause != nil {
			err = cause
		}
		return nil, fmt.Errorf("cannot connect to PostgreSQL at %s:%d as %s: %w", config.Host, config.Port, config.User, innermost(err))
	}
	return &DB{pool: pool, postgres: true}, conn.Close()
}

// postgresEngine works on the wire, in text format: values then arrive as psql would print them.
type postgresEngine struct {
	conn  *pgconn.PgConn
	types map[typeKey]columnType
	// version is the server's major one, or 0 if it does not say.
	version int
	// cluster, once known, says whether this is a Citus coordinator with workers.
	cluster *bool
}

// newPostgresEngine keeps the driver's connection, which nothing else uses until conn is closed.
func newPostgresEngine(conn *sql.Conn) (*postgresEngine, error) {
	e := &postgresEngine{types: map[typeKey]columnType{}}
	return e, conn.Raw(func(raw any) error {
		own, ok := raw.(*stdlib.Conn)
		if !ok {
			return errors.New("the connection is not one of pgx")
		}
		e.conn = own.Conn().PgConn()
		version := e.conn.ParameterStatus("server_version")
		major, _, _ := strings.Cut(version, ".")
		if e.version = number(major); e.version > 0 && e.version < oldestPostgres {
			return fmt.Errorf("the server is PostgreSQL %s, and %d or later is needed", version, oldestPostgres)
		}
		return checkEncoding(e.conn)
	})
}

func (e *postgresEngine) exec(ctx context.Context, statement string) (int64, error) {
	results, err := e.conn.Exec(ctx, e.sendable(statement)).ReadAll()
	if err != nil || len(results) == 0 {
		return 0, e.failure(ctx, err)
	}
	return results[len(results)-1].CommandTag.RowsAffected(), nil
}

func (e *postgresEngine) query(ctx context.Context, statement string, args []any) (*Rows, error) {
	params := make([][]byte, len(args))
	for i, arg := range args {
		if text, isText := arg.(string); isText {
			params[i] = append([]byte{}, text...)
		}
	}
	own, cancel := context.WithCancel(ctx)
	reader := e.conn.ExecParams(own, e.sendable(statement), params, nil, nil, nil)
	// An error most often comes before the first row, and the caller should have it before any output.
	fields, more := reader.FieldDescriptions(), reader.NextRow()
	rows := &Rows{close: func() {
		if more {
			cancel() // or the rest would have to be read
		}
		_, _ = reader.Close() // next has returned any error that matters
		cancel()
	}}
	types := make([]uint32, len(fields))
	for i, field := range fields {
		rows.Columns = append(rows.Columns, field.Name)
		types[i] = field.DataTypeOID
	}
	row, isFirst := make([]Value, len(fields)), true
	rows.next = func() ([]Value, error) {
		if more && !isFirst {
			more = reader.NextRow()
		}
		isFirst = false
		if !more {
			_, err := reader.Close()
			return nil, e.failure(ctx, err)
		}
		for i, raw := range reader.Values() {
			row[i] = postgresValue(types[i], raw)
		}
		return row, nil
	}
	if !more {
		if _, err := rows.next(); err != nil {
			rows.Close()
			return nil, err
		}
	}
	return rows, nil
}

func postgresValue(oid uint32, raw []byte) Value {
	if raw == nil {
		return Value{Class: Null}
	}
	switch oid {
	case pgtype.Int2OID, pgtype.Int4OID, pgtype.Int8OID:
		return Value{Number, string(raw)}
	case pgtype.NumericOID:
		return Value{Number, value.SpellDecimal(string(raw))}
	case pgtype.Float4OID: // our transactions have floats printed without loss
		return Value{Number, value.Real.Respell(string(raw))}
	case pgtype.Float8OID:
		return Value{Number, value.Double.Respell(string(raw))}
	case pgtype.BPCharOID: // the spaces that fill a char(n) are no part of its value
		return Value{Text, strings.TrimRight(string(raw), " ")}
	case pgtype.BoolOID:
		return Value{Boolean, strconv.FormatBool(raw[0] == 't')}
	case pgtype.TimestamptzOID: // the session keeps its zone, on which the user's own views may rely
		return Value{Text, value.InUTC(string(raw))}
	case pgtype.TstzrangeOID, pgtype.TstzmultirangeOID, pgtype.TimestamptzArrayOID, pgtype.TstzrangeArrayOID:
		return Value{Text, value.AllInUTC(string(raw))}
	}
	return Value{Text, string(raw)}
}

func (e *postgresEngine) Abilities(ctx context.Context) (Abilities, error) {
	rows, err := texts(ctx, e, "SELECT current_setting('transaction_read_only') = 'off' AND has_database_privilege(current_database(), 'TEMP'), "+hasCitus)
	if err != nil {
		return Abilities{}, err
	}
	able := Abilities{Temporary: rows[0][0] == "true"}
	if rows[0][1] == "true" {
		able.Cluster, err = e.hasWorkers(ctx)
	}
	return able, err
}
