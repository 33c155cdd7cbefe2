mod common;
mod drawings;
mod files;
mod outlines;
mod random;
mod solids;
mod splitting;
