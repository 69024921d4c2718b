/* The clauses that depend on whether a Micron ONFI part has the synchronous interface. */
#include "parts/onfi_clauses.h"

const nr_clause nr_onfi_sync_clauses[] = {
    {"onfi.sync.activate", NR_PROMISE, "Activating the Synchronous Interface",
     "Setting feature 01h to 1Xh starts synchronous mode X after tITC, 1 us."},
    {"onfi.sync.data", NR_PROMISE, "Synchronous Interface",
     "Commands work as before, with a new data byte on each DQS edge."},
    {"onfi.sync.cycle-time", NR_PROMISE, "Table 36",
     "Modes 0-4 allow a tCK of 50, 30, 20, 15, 12 ns, which carries two data bytes."},
    {"onfi.sync.doubled", NR_PROMISE, "Table 5",
     "90h and EEh output each byte twice, and EFh takes each twice."},
    {"onfi.sync.even-column", NR_PROMISE, "Table 2", "The lowest column bit is taken as 0."},
    {"onfi.sync.reset", NR_PROMISE, "SYNCHRONOUS RESET (FCh)",
     "FCh aborts as RESET does, in tRST, and keeps the synchronous interface."},
    {"onfi.sync.reset-otp", NR_PROMISE, "OTP Operations", "FCh and FFh both leave OTP mode."},
    {"onfi.sync.reset-to-async", NR_PROMISE, "RESET (FFh)",
     "FFh, sent on either interface, returns the chip to asynchronous mode 0."},
    {"onfi.sync.power-up", NR_PROMISE, "Vcc Power Cycling",
     "A power cycle returns the chip to the asynchronous interface."},
    {"onfi.sync.command-in-itc", NR_RULE_ERROR, "Table 39",
     "Send no command, not even status, during tITC."},
    {"onfi.sync.odd-length", NR_RULE_ERROR, "Column Address Operations",
     "Transfer data in pairs of bytes."},
    {"onfi.sync.feature-pairs", NR_RULE_ERROR, "Table 5",
     "Send each EFh parameter alike on both DQS edges."},
    {"onfi.sync.leave", NR_RULE_ERROR, "Activating the Asynchronous Interface",
     "Leave the synchronous interface by FFh, and not by EFh."},
    {"onfi.sync.clock-too-slow", NR_RULE_ERROR, "Table 36",
     "In modes 0-4 keep tCK at most 100, 50, 30, 20, 15 ns."},
    {0},
};

const nr_clause nr_onfi_async_only_clauses[] = {
    {"onfi.async.no-sync", NR_RULE_ERROR, "Table 8",
     "Do not select the synchronous interface on a part that lacks it."},
    {0},
};
