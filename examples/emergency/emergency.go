// Package emergency is a week of an emergency department, after a day of warm-up. Patients pass
// triage, wait for a bed by urgency or leave unseen, and see a doctor before and after any test.
package emergency

import (
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/events/process"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

const shift, day = 8 * 60, 24 * 60 // time is in minutes

type Params struct {
	Beds    int `default:"12" range:"[1, 1000]"`
	Doctors int `default:"5" range:"[1, 100]" doc:"on the day and evening shifts; the night has 2"`
}

type Streams struct{ Arrival, Patient *rngapi.Stream }

type Outputs struct {
	Wait        [3]model.Tally `label:"Wait" unit:"minutes" labels:"urgent,standard,minor" doc:"from the door to a doctor"`
	Left        model.Tally    `label:"Left unseen" doc:"share of the patients who leave unseen"`
	BusyDoctors model.Tally    `label:"Busy doctors" doc:"doctors who are with a patient"`
	Queue       model.Tally    `label:"Queue" doc:"patients who wait for a doctor"`
	BusyBeds    model.Tally    `label:"Busy beds" doc:"beds in use"`
}

var (
	arrivalRates = []float64{4.0 / 60, 11.0 / 60, 9.0 / 60} // by shift
	shares       = []float64{0.1, 0.4, 0.5}                 // this and the next two by urgency
	examRates    = []float64{1.0 / 35, 1.0 / 22, 1.0 / 14}
	leavingRates = []float64{0, 1.0 / 240, 1.0 / 120}
)

func Replicate(p *Params, s *Streams, out *Outputs) {
	process.Run(day, 8*day, func(me *process.Process) {
		nurses, beds, doctors := me.NewResource(2), me.NewResource(p.Beds), me.NewResource(0)
		doctors.Watch(&out.BusyDoctors, &out.Queue)
		beds.Watch(&out.BusyBeds, nil)

		patient := func(me *process.Process) {
			// All is drawn at the door, so every configuration gets the same patients.
			came, urgency := me.Now(), draw.Choice(s.Patient, shares)
			triage, patience := draw.Exponential(s.Patient, 1.0/5), draw.Exponential(s.Patient, leavingRates[urgency])
			exam, review := draw.Exponential(s.Patient, examRates[urgency]), draw.Exponential(s.Patient, 1.0/8)
			test := draw.Uniform(s.Patient, -90, 90) // half of them need none

			nurses.Take(me, 0)
			me.Wait(triage)
			nurses.Release(me)
			if !beds.TakeWithin(me, urgency, patience) {
				me.Observe(&out.Left, 1)
				return
			}
			defer beds.Release(me)
			me.Observe(&out.Left, 0)

			doctors.Take(me, urgency)
			me.Observe(&out.Wait[urgency], me.Now()-came)
			me.Wait(exam)
			doctors.Release(me)
			if test > 0 {
				me.Wait(test)
				doctors.Take(me, urgency)
				me.Wait(review)
				doctors.Release(me)
			}
		}

		me.Go(func(me *process.Process) {
			for {
				doctors.SetCapacity(2)
				me.Wait(shift)
				doctors.SetCapacity(p.Doctors)
				me.Wait(2 * shift)
			}
		})
		for {
			me.WaitForArrival(s.Arrival, arrivalRates, shift)
			me.Go(patient)
		}
	})
}
