package main

import "slices"

// claim is what a paper says, as comparisons: each of its measures, in each of its contrasts.
type claim struct {
	// ID is how the page's text refers to it.
	ID, Text string
	measures []measure
	// contrasts begins with the one under the paper's conditions.
	contrasts []contrast
	// upTo has each measure judged in the contrast that suits it best.
	upTo bool
	// aside keeps it out of the table of verdicts.
	aside bool
}

// measure is a metric, and how the subject is claimed to stand to its rival in it.
type measure struct {
	metric
	want expectation
}

// contrast is two sides, each of which is the mean of its cells.
type contrast struct {
	name           string
	subject, rival []cell
}

// cell is a scheme under a condition. The scheme is "" in a trial that has only one.
type cell struct {
	trial             *trial
	condition, scheme string
}

// between sets two schemes against each other, over some conditions together.
func (t *trial) between(subject, rival, name string, conditions ...string) contrast {
	c := contrast{name: name}
	for _, condition := range conditions {
		c.subject = append(c.subject, cell{t, condition, subject})
		c.rival = append(c.rival, cell{t, condition, rival})
	}
	return c
}

// each sets two schemes against each other under each condition.
func (t *trial) each(subject, rival string) (all []contrast) {
	for _, c := range t.conditions {
		all = append(all, t.between(subject, rival, c.name, c.name))
	}
	return all
}

// rise sets a trial's only scheme against itself under another condition.
func (t *trial) rise(name, from, to string) contrast {
	return contrast{name, []cell{{t, to, ""}}, []cell{{t, from, ""}}}
}

func appcAgainst(rival string) []contrast {
	return slices.Concat([]contrast{
		appcTrial.between("appc", rival, "20 to 120 nodes", "20 nodes", "70 nodes", "120 nodes"),
		appcTrial.between("appc", rival, "2 to 15 m/s", "2 m/s", "50 nodes", "15 m/s"),
	}, appcTrial.each("appc", rival))
}

var (
	appcMeasures = []measure{
		{latency, lower}, {overhead, lower}, {success, higher}, {energy, lower}, {megabytes, unclaimed}, {fresh, unclaimed},
	}
	longerLife    = []measure{{firstDeath, higher}, {halfDead, higher}}
	availability  = []measure{{cutOffSuccess, higher}}
	savings       = []measure{{transmissions, lower}, {latency, lower}, {success, unclaimed}, {fresh, unclaimed}}
	improvement   = []measure{{transmissions, lower}, {latency, lower}, {fresh, higher}, {success, unclaimed}}
	fresher       = []measure{{fresh, higher}, {transmissions, unclaimed}, {latency, unclaimed}, {success, unclaimed}}
	againstStrong = []measure{{transmissions, lower}, {latency, lower}, {fresh, hardlyLower}, {success, unclaimed}}
	aboutAsWell   = []measure{{transmissions, hardlyHigher}, {latency, hardlyHigher}, {fresh, hardlyLower}, {success, unclaimed}}
	flatDelay     = []measure{{latency, hardlyHigher}, {lateUpdates, unclaimed}, {success, unclaimed}}
)

var claims = []claim{
	{
		ID: "appc-fcpp", Text: "APPC beats FCPP",
		measures: appcMeasures, contrasts: appcAgainst("fcpp"),
	},
	{
		ID: "appc-cbcct", Text: "APPC beats CBCCT",
		measures: appcMeasures, contrasts: appcAgainst("cbcct"),
	},
	{ID: "cut-fcpp", Text: "In a partition, APPC answers more than FCPP", measures: availability, contrasts: partitionTrial.each("appc", "fcpp")},
	{ID: "cut-cbcct", Text: "In a partition, APPC answers more than CBCCT", measures: availability, contrasts: partitionTrial.each("appc", "cbcct")},
	{ID: "cut-ttr", Text: "In a partition, APPC answers more than pull", measures: availability, contrasts: partitionTrial.each("appc", "ttr"), aside: true},
	{ID: "life-fcpp", Text: "Batteries last longer under APPC than FCPP", measures: longerLife, contrasts: lifetimeTrial.each("appc", "fcpp")},
	{ID: "life-cbcct", Text: "Batteries last longer under APPC than CBCCT", measures: longerLife, contrasts: lifetimeTrial.each("appc", "cbcct"), aside: true},
	{ID: "life-id", Text: "Batteries last longer if APPC elects by energy than by id", measures: longerLife, contrasts: lifetimeTrial.each("appc", "by-id")},
	{ID: "life-degree", Text: "Batteries last longer if APPC elects by energy than by the number of neighbours", measures: longerLife, contrasts: lifetimeTrial.each("appc", "by-degree"), aside: true},
	{ID: "life-eager", Text: "Batteries last longer with the paper's literal handover than with election by id", measures: longerLife, contrasts: lifetimeTrial.each("eager", "by-id"), aside: true},
	{ID: "fcpp", Text: "FCPP saves up to 50% of pull's traffic and 40% of its delay", measures: savings, contrasts: fcppTrial.each("fcpp", "ttr"), upTo: true},
	{ID: "gossip", Text: "Gossip keeps FCPP fresher when messages get lost", measures: fresher, contrasts: gossipTrial.each("fcpp-gossip", "fcpp")},
	{ID: "gwsp", Text: "GWSP beats pull at low query rates", measures: savings, contrasts: gwspTrial.each("gwsp", "ttr")},
	{ID: "dcim-fixed", Text: "DCIM beats a fixed lifetime", measures: improvement, contrasts: dcimTrial.each("dcim", "fixed-ttl")},
	{ID: "dcim-polling", Text: "DCIM beats polling, and is nearly as fresh", measures: againstStrong, contrasts: dcimTrial.each("dcim", "polling")},
	{ID: "dcim-uir", Text: "DCIM beats UIR, and is nearly as fresh", measures: againstStrong, contrasts: dcimTrial.each("dcim", "uir")},
	{ID: "dcim-ssum", Text: "DCIM does about as well as SSUM", measures: aboutAsWell, contrasts: dcimTrial.each("dcim", "ssum")},
	{ID: "dcim-private", Text: "DCIM beats a private cache, which its paper does not try", measures: improvement, contrasts: dcimTrial.each("dcim", "ttl"), aside: true},
	{
		ID: "ssum", Text: "SSUM's delay hardly rises with more nodes", measures: flatDelay,
		contrasts: []contrast{
			ssumTrial.rise("40 to 100 nodes", "40 nodes", "100 nodes"),
			ssumTrial.rise(fading.name, "40, fading", "100, fading"),
			ssumTrial.rise(olsr.name, "40, OLSR", "100, OLSR"),
		},
	},
	{
		ID: "ssum-load", Text: "SSUM's delay hardly rises with more queries", measures: flatDelay,
		contrasts: []contrast{
			ssumTrial.rise("query in 10 to 2.5 s", "query in 10 s", "query in 2.5 s"),
			ssumTrial.rise(fading.name, "10 s, fading", "2.5 s, fading"),
			ssumTrial.rise(olsr.name, "10 s, OLSR", "2.5 s, OLSR"),
		},
	},
	{
		ID: "ssum-threshold", Text: "SSUM's delay falls as the threshold for replicas rises", aside: true,
		measures:  []measure{{latency, lower}, {lateUpdates, lower}},
		contrasts: []contrast{ssumTrial.rise("threshold 0.25 to 0.75", "threshold 0.25", "threshold 0.75")},
	},
	{
		// The paper's overhead is all messages that fetch items or keep them consistent, so it includes the pushes.
		ID: "rsip", Text: "R-SIP beats SSUM", contrasts: rsipTrial.each("rsip", "ssum"),
		measures: []measure{{hits, higher}, {latency, lower}, {transmissions, lower}, {success, unclaimed}, {megabytes, unclaimed}},
	},
}

// comparisons counts the intervals that a verdict or a sentence can rest on.
func comparisons(of []claim) (count int) {
	for _, c := range of {
		for _, m := range c.measures {
			count += len(c.contrasts)
			if m.want.tolerant() {
				count += len(c.contrasts)
			}
		}
	}
	return count
}

func (c claim) contrast(name string) (contrast, bool) {
	i := slices.IndexFunc(c.contrasts, func(one contrast) bool { return one.name == name })
	if i < 0 {
		return contrast{}, false
	}
	return c.contrasts[i], true
}

// unvaried returns the contrast from which the others depart in one condition each.
func (c claim) unvaried() contrast {
	i := slices.IndexFunc(c.contrasts, func(one contrast) bool { return len(one.subject) == 1 })
	return c.contrasts[i]
}

// claimed returns the measures that get a verdict.
func (c claim) claimed() []measure {
	return slices.DeleteFunc(slices.Clone(c.measures), func(m measure) bool { return m.want == unclaimed })
}
