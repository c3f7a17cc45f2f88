package xsd

import sql "github.com/rewritesql/rewrite-sql/internal/sqltree"

// Hash is a hash function, by the name that SPARQL has for it.
type Hash string

// The hash functions.
const (
	MD5    Hash = "md5"
	SHA1   Hash = "sha1"
	SHA256 Hash = "sha256"
	SHA384 Hash = "sha384"
	SHA512 Hash = "sha512"
)

// Hash returns that of the UTF-8 of text, in hexadecimal.
func (f *Functions) Hash(h Hash, text *sql.Expr) *sql.Expr {
	if !f.isPostgres() {
		return ownCall(string(h), text)
	}
	bytes := sql.Form("convert_to({0}, 'UTF8')", text)
	switch h {
	case MD5:
		return sql.Call("md5", bytes)
	case SHA1:
		return sql.Form(postgresSHA1, bytes)
	default:
		return sql.Form("encode({0}, 'hex')", sql.Call(string(h), bytes))
	}
}

// postgresSHA1 is FIPS 180-4, since PostgreSQL has SHA-1 only in an extension. Each block of the padded
// message takes 81 rows: 80 rounds, and one that adds the hash before it, h. w has the last 16 words of the
// schedule. Words are bigints below 2^32.
const postgresSHA1 = `(WITH RECURSIVE _message (bytes) AS (
  SELECT b || decode('80' || repeat('00', (119 - length(b) % 64) % 64), 'hex') || int8send(CAST(length(b) AS bigint) * 8)
  FROM (SELECT {0} AS b OFFSET 0) AS _text
), _sha1 (n, a, b, c, d, e, h, w) AS (
  SELECT 0, h[1], h[2], h[3], h[4], h[5], h, array_fill(CAST(0 AS bigint), ARRAY[16])
  FROM (SELECT ARRAY[1732584193, 4023233417, 2562383102, 271733878, 3285377520] AS h) AS _start
  UNION ALL
  SELECT n + 1, state[1], state[2], state[3], state[4], state[5], CASE t WHEN 80 THEN state ELSE h END, w[2:] || word
  FROM _sha1, _message,
    LATERAL (SELECT n % 81 AS t, w[1] # w[3] # w[9] # w[14] AS mixed) AS _round,
    LATERAL (SELECT CASE
      WHEN t < 16 THEN CAST(CAST('x' || encode(substr(bytes, n / 81 * 64 + t * 4 + 1, 4), 'hex') AS bit(32)) AS bigint)
      ELSE (mixed * 2 + (mixed >> 31)) END & 4294967295 AS word OFFSET 0) AS _word,
    LATERAL (SELECT CASE t
      WHEN 80 THEN ARRAY[(a + h[1]) % 4294967296, (b + h[2]) % 4294967296, (c + h[3]) % 4294967296, (d + h[4]) % 4294967296, (e + h[5]) % 4294967296]
      ELSE ARRAY[(a * 32 + (a >> 27) + e + word + CASE t / 20
        WHEN 0 THEN (d # (b & (c # d))) + 1518500249
        WHEN 1 THEN (b # c # d) + 1859775393
        WHEN 2 THEN ((b & c) | (b & d) | (c & d)) + 2400959708
        ELSE (b # c # d) + 3395469782 END) % 4294967296, a, (b % 4 << 30) + b / 4, c, d] END AS state OFFSET 0) AS _next
  WHERE n < length(bytes) / 64 * 81
)
SELECT (SELECT string_agg(lpad(to_hex(word), 8, '0'), '' ORDER BY i) FROM unnest(h) WITH ORDINALITY AS _hash (word, i))
FROM _sha1, _message WHERE n = length(bytes) / 64 * 81)`
