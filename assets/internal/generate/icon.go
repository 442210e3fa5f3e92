package main

import (
	"image"
	"image/color"
	"math"

	"golang.org/x/image/vector"
)

const iconSize = 256 // the largest that a Windows icon holds

// point is a place on the icon, from 0 to 1 across and down.
type point struct{ x, y float64 }

func (p point) along(angle, distance float64) point {
	return point{p.x + distance*math.Cos(angle), p.y + distance*math.Sin(angle)}
}

// icon draws one step of the method: the feasible set, the segment from the interior
// point, and the hyperplane that supports the set where the segment leaves it.
func icon() image.Image {
	var (
		navy, blue    = color.RGBA{0x1F, 0x38, 0x64, 0xFF}, color.RGBA{0x4A, 0x94, 0xD8, 0xFF}
		orange, white = color.RGBA{0xFF, 0x9A, 0x3C, 0xFF}, color.White
	)
	const radius, outwards = 0.28, -math.Pi / 4
	centre := point{0.43, 0.57}
	touch := centre.along(outwards, radius+0.02)
	picture := image.NewRGBA(image.Rect(0, 0, iconSize, iconSize))
	fill(picture, navy, rounded(0.2, point{0.77, 0.77}, point{0.23, 0.77}, point{0.23, 0.23}, point{0.77, 0.23}))
	fill(picture, blue, rounded(radius, centre))
	fill(picture, orange, rounded(0.028, touch.along(outwards+math.Pi/2, 0.33), touch.along(outwards-math.Pi/2, 0.33)))
	fill(picture, white, rounded(0.014, centre, touch))
	fill(picture, white, rounded(0.04, centre))
	fill(picture, white, rounded(0.058, touch))
	return picture
}

// rounded gives the outline of all that is within radius of a convex figure.
func rounded(radius float64, corners ...point) []point {
	const steps = 360
	outline := make([]point, steps)
	for i := range outline {
		angle := 2 * math.Pi * (float64(i) + 0.5) / steps
		farthest := corners[0]
		for _, c := range corners {
			if (c.x-farthest.x)*math.Cos(angle)+(c.y-farthest.y)*math.Sin(angle) > 0 {
				farthest = c
			}
		}
		outline[i] = farthest.along(angle, radius)
	}
	return outline
}

func fill(picture *image.RGBA, colour color.Color, outline []point) {
	path := vector.NewRasterizer(iconSize, iconSize)
	path.MoveTo(float32(outline[0].x*iconSize), float32(outline[0].y*iconSize))
	for _, p := range outline[1:] {
		path.LineTo(float32(p.x*iconSize), float32(p.y*iconSize))
	}
	path.ClosePath()
	path.Draw(picture, picture.Bounds(), image.NewUniform(colour), image.Point{})
}
