"""Methods that prove a plan optimal: for a few POIs, and for trees and rings."""
