//go:build !amd64 || purego

package simplex

var priceSlices = priceSlicesGo
