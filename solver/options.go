package solver

import "time"

// Method names an algorithm.
type Method string

// The methods.
const (
	Auto   Method = "auto"   // Newton steps choose the cuts; Kaplan's loop finishes
	Kaplan Method = "kaplan" // the paper's method, one supporting hyperplane an iteration
	Kelley Method = "kelley" // the paper's comparison, one cut for each violated constraint
)

// DefaultGap is the relative gap used when neither the options nor the model state one.
const DefaultGap = 1e-6

// Options steer a solve. A zero field takes the model's setting, or else the default.
type Options struct {
	Method        Method        // default Auto
	Gap           float64       // default DefaultGap
	TimeLimit     time.Duration // default none
	MaxIterations int           // default none

	// Interior is x*, in place of the one in the model.
	Interior []float64
	// FindInterior ignores the x* in the model and finds one.
	FindInterior bool

	// Progress is called after each iteration, on a goroutine of the solve's own, and never after Solve has returned.
	Progress func(Step)
	// Geometry fills in Step.Geometry when the method is Kaplan or Kelley, or the model is searched box by box.
	Geometry bool
}
