package main

func citus([]string) {}
