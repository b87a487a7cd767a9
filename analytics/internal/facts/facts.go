// Package facts reads the fact tables as networks, balance sheets and days of
// payments, and fingerprints them by date. Analyses read facts only through it,
// and so see each code as the one that the table affiliations says it counts as.
//
// It knows no analysis. It imports the engine, schema, its own part loansearch,
// and the models whose values it builds.
package facts

import (
	"context"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts/loansearch"
	"sismo/schema"
)

// Catalogue returns what the engine needs in order to run analyses and studies of the facts.
func Catalogue(analyses []*engine.Analysis, studies ...*engine.Study) *engine.Catalogue {
	return &engine.Catalogue{Analyses: analyses, Studies: studies,
		Common:    append([]schema.Setting{consolidate, SolvencyNetwork, largeThreshold, nodeLimit, splitLimit, loanNetwork}, loansearch.Settings...),
		Patterned: networkSetting, CheckScopes: checkNetworkNames}
}

// Session is a session of the engine that keeps the facts that planning has
// read, so that each table is scanned once however many analyses use it.
type Session struct {
	*engine.Session
	// Definitions are all the networks that are defined, with data or without.
	Definitions []*Network
	// Members are the institutions of the register as they count, in the order of their codes.
	Members []member
	Groups  *Groups

	// register has the rows of institutions as loaded, and recoding opens each query of [Session.Read].
	register []member
	recoding string
	surveys  map[string]*survey
	book     *Book
	banking  *Solvency
	loans    *loansearch.Search
}

// Of returns the facts of a session.
func Of(ctx context.Context, session *engine.Session) (*Session, error) {
	return engine.Once(session, func() (s *Session, err error) {
		s = &Session{Session: session, surveys: map[string]*survey{}}
		if s.Definitions, err = defineNetworks(s.Settings); err != nil {
			return nil, err
		}
		if s.register, err = readMembers(ctx, s.Conn); err != nil {
			return nil, err
		}
		if s.Groups, err = readGroups(ctx, session); err != nil {
			return nil, err
		}
		s.Members, s.recoding = s.Groups.members(s.register), s.Groups.recoding(s.Groups.Spells)
		return s, s.splitNetworks(ctx)
	})
}

// Plan makes a stage's plan of a function that reads facts.
func Plan(plan func(context.Context, *Session) ([]*engine.Job, error)) engine.Plan {
	return func(ctx context.Context, session *engine.Session) ([]*engine.Job, error) {
		s, err := Of(ctx, session)
		if err != nil {
			return nil, err
		}
		return plan(ctx, s)
	}
}

// PerNetwork makes a plan with a job for each network, unless it is nil.
func PerNetwork(plan func(*Session, *Network) *engine.Job) engine.Plan {
	return Plan(func(ctx context.Context, s *Session) ([]*engine.Job, error) {
		networks, err := s.Networks(ctx)
		var jobs []*engine.Job
		for _, n := range networks {
			if j := plan(s, n); j != nil {
				j.Scope = n.Name
				jobs = append(jobs, j)
			}
		}
		return jobs, err
	})
}
