# Constant-bit-rate flows over 802.11 DCF and AODV in ns-2.35 (Debian package ns2).
# usage: ns flows.tcl MOVEMENT FLOWS.csv NODES SIDE_M SECONDS SEED TRACE_OUT
# With TRACE_OUT "-" nothing is traced: use that for timing.
lassign $argv movement flows nodes side seconds seed out
set tracing [expr {$out eq "-" ? "OFF" : "ON"}]

Mac/802_11 set dataRate_ 2Mb
Mac/802_11 set basicRate_ 1Mb
Mac/802_11 set RTSThreshold_ 0

# Two savings that change no figure. A run for timing has neither, and is ns-2 as it comes.
if {$tracing eq "ON"} {
    remove-all-packet-headers
    add-packet-header Flags IP LL Mac ARP AODV RTP
    # Do not trace what a router hears.
    Node/MobileNode instproc full-trace {ttype atype} [Node/MobileNode info instbody mobility-trace]
    Node/MobileNode instproc mobility-trace {event layer} {
        if {$event eq "Recv" && $layer eq "RTR"} {
            return [new Connector]
        }
        $self full-trace $event $layer
    }
}

set ns_ [new Simulator]
$defaultRNG seed $seed
set trace [open [expr {$out eq "-" ? "/dev/null" : $out}] w]
$ns_ trace-all $trace
set topo [new Topography]
$topo load_flatgrid $side $side
set god_ [create-god $nodes]

$ns_ node-config -adhocRouting AODV -llType LL -macType Mac/802_11 \
    -ifqType Queue/DropTail/PriQueue -ifqLen 50 -antType Antenna/OmniAntenna \
    -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $topo \
    -agentTrace $tracing -routerTrace $tracing -macTrace OFF -movementTrace OFF
for {set i 0} {$i < $nodes} {incr i} {
    set node_($i) [$ns_ node]
    $node_($i) random-motion 0
}
eval [exec gzip -dcf $movement]

set table [open $flows]
gets $table
while {[gets $table row] > 0} {
    lassign [split $row ,] from to start stop interval bytes
    set udp [new Agent/UDP]
    $udp set packetSize_ 2000
    set sink [new Agent/Null]
    $ns_ attach-agent $node_($from) $udp
    $ns_ attach-agent $node_($to) $sink
    $ns_ connect $udp $sink
    set cbr [new Application/Traffic/CBR]
    $cbr set packetSize_ $bytes
    $cbr set interval_ $interval
    $cbr attach-agent $udp
    $ns_ at $start "$cbr start"
    $ns_ at $stop "$cbr stop"
}
$ns_ at $seconds "$ns_ flush-trace; exit 0"
$ns_ run
