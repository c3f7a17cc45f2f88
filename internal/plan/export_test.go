package plan

var Shard = shard
