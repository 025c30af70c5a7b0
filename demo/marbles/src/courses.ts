export interface Course {
  title: string;
  sky: string;
  /** The scene that comes after it. */
  next: string;
  /** Seen from above: S start, F flag, * star, x crate, . floor, # hedge, T tree, ~ cloud. */
  map: string;
}

export const GARDEN: Course = {
  title: "The garden",
  sky: "#8fd0f5",
  next: "bridges",
  map: `
~ T#######T
  #F..*..*#~
  #.......#
~ ####T...#
  #.......# ~
  #S..*..*#
~ T#######T`,
};

export const BRIDGES: Course = {
  title: "The bridges",
  sky: "#f9c6b0",
  next: "menu",
  map: `
~ T#######T
  #*..*..F# ~
  #.x.  ~
~ #* ~
  #.xx   ~
  #*..*..S#
~ T######## ~`,
};
