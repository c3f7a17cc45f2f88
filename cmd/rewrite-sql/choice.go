package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// choice is a flag with one of a few values.
type choice struct {
	value   *string
	allowed []string
}

func (c choice) String() string { return *c.value }

func (c choice) Type() string {
	return strings.Join(slices.DeleteFunc(slices.Clone(c.allowed), func(s string) bool { return s == "" }), "|")
}

func (c choice) Set(text string) error {
	if text = strings.ToLower(text); text == "postgresql" {
		text = "postgres"
	}
	if !slices.Contains(c.allowed, text) {
		return fmt.Errorf("use %s", c.Type())
	}
	*c.value = text
	return nil
}

// addChoice adds a flag whose default is the first of the allowed values.
func addChoice(cmd *cobra.Command, value *string, name, help string, allowed ...string) {
	choice{value, allowed}.addTo(cmd, cmd.Flags(), name, help)
}

// addSharedChoice is addChoice for a flag of all commands.
func addSharedChoice(root *cobra.Command, value *string, name, help string, allowed ...string) {
	choice{value, allowed}.addTo(root, root.PersistentFlags(), name, help)
}

func (c choice) addTo(cmd *cobra.Command, set *pflag.FlagSet, name, help string) {
	*c.value = c.allowed[0]
	set.Var(c, name, help)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.allowed, cobra.ShellCompDirectiveNoFileComp)))
}
