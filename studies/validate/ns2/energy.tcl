# Runs flows.tcl with ns-2's energy model, and prints the joules that each node has used.
# usage: ns energy.tcl SEND_W RECEIVE_W IDLE_W MOVEMENT FLOWS.csv NODES SIDE_M SECONDS SEED -
set argv [lassign $argv send receive idle]
set capacity 10000

Simulator instproc plain-config args [Simulator info instbody node-config]
Simulator instproc node-config args {
    global send receive idle capacity
    $self plain-config {*}$args -energyModel EnergyModel -initialEnergy $capacity \
        -txPower $send -rxPower $receive -idlePower $idle
}

rename exit quit
proc exit status {
    global node_ nodes capacity
    for {set i 0} {$i < $nodes} {incr i} {
        # ns-2 books idle time only at a node's next frame, or when its radio goes off.
        [$node_($i) set netif_(0)] NodeOff
        puts "joules $i [expr {$capacity - [$node_($i) energy]}]"
    }
    quit $status
}

source [file join [file dirname [info script]] flows.tcl]
