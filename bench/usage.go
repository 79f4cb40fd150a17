package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// usage is what a run and its child processes took.
type usage struct {
	wall, cpu     float64 // seconds
	outsideDevice float64 // CPU seconds of all but the OpenCL worker
	memory        float64 // bytes: the sum of the processes' peaks
}

// watch runs a command and follows its processes in Linux's /proc.
func watch(cmd *exec.Cmd) (u usage) {
	start := time.Now()
	must(0, cmd.Start())
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	peaks, others := map[string]float64{}, map[string]float64{}
	var pids []string
	for {
		select {
		case err := <-done:
			must(0, err)
			u.wall = time.Since(start).Seconds()
			u.cpu = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
			for pid, peak := range peaks {
				u.memory, u.outsideDevice = u.memory+peak, u.outsideDevice+others[pid]
			}
			return u
		case <-time.After(50 * time.Millisecond):
		}
		if len(pids) < 3 { // the host, its worker and the plugin. Searching takes time from them.
			pids = family(cmd.Process.Pid)
		}
		for _, pid := range pids {
			_, status, _ := strings.Cut(read("/proc/"+pid+"/status"), "VmHWM:")
			peaks[pid] = max(peaks[pid], 1024*field(status, 0))
			if name := read("/proc/" + pid + "/cmdline"); name != "" && !strings.Contains(name, "worker") {
				_, stat, _ := strings.Cut(read("/proc/"+pid+"/stat"), ") ")
				others[pid] = max(others[pid], (field(stat, 11)+field(stat, 12))/100) // utime and stime, in ticks
			}
		}
	}
}

func family(pid int) []string {
	pids := []string{strconv.Itoa(pid)}
	stats, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range stats {
		if _, stat, _ := strings.Cut(read(path), ") "); field(stat, 1) == float64(pid) {
			pids = append(pids, filepath.Base(filepath.Dir(path)))
		}
	}
	return pids
}

// read is empty for a process that has just ended.
func read(path string) string {
	text, _ := os.ReadFile(path)
	return string(text)
}

func field(text string, index int) (x float64) {
	if fields := strings.Fields(text); index < len(fields) {
		_, _ = fmt.Sscan(fields[index], &x)
	}
	return x
}
