// The shapes of what the command sends; messages.cpp and site.cpp make them. Only the type checker reads this.

/**
 * A row of the table of keys. Values are text, as people type them, and "" is not set.
 * @typedef {object} Key
 * @property {string} name
 * @property {"flag" | "number" | "integer" | "choice" | "path" | "text" | "rects"} kind
 * @property {string} help
 * @property {number} min
 * @property {number} max
 * @property {string[]} choices
 * @property {boolean} optional
 * @property {string} example
 * @property {string} lock Why the page cannot set it, or "".
 */

/**
 * @typedef {object} Setup
 * @property {Key[]} keys
 * @property {string} folder The user's folder of settings.
 * @property {{nits: number, color: number[]}[]} nitsStops
 * @property {number} largestScreenshot In bytes.
 * @property {{address: string, code: string[]} | null} phone
 */

/**
 * @typedef {object} Summary
 * @property {string} id
 * @property {string} title
 * @property {string} file
 * @property {boolean} running
 * @property {"on" | "off" | "idle"} tone
 * @property {string} headline
 * @property {string} detail
 * @property {string} fix
 * @property {string} facts Empty without a window.
 * @property {string[]} details
 * @property {string[]} problems
 */

/**
 * @typedef {object} Setting
 * @property {string} value
 * @property {number | null} derived What a number that is not set comes to.
 * @property {string} source
 * @property {boolean} canReset
 */

/**
 * @typedef {object} Details
 * @property {string} mode Of the game's window, or "" when it has none.
 * @property {boolean} canUndo
 * @property {Record<string, Setting>} values
 * @property {string[]} unsaved
 * @property {{stops: number, sdr: number, hdr: number}[]} learnedCurve
 */

/** @typedef {Summary & Details} Subject */

/**
 * @typedef {object} Action
 * @property {boolean} running
 * @property {{succeeded: boolean, output: string, errors: string} | null} result
 */

/**
 * @typedef {object} State
 * @property {Subject | null} subject
 * @property {Summary[]} subjects
 * @property {string[]} files What a path may be.
 * @property {number} screenshots How many have been dropped.
 * @property {string[]} monitors Those to choose among for a calibration.
 * @property {Action} doctor
 * @property {Action} calibration
 * @property {string} message
 */

/**
 * What was measured in a frame. Levels are in nits.
 * @typedef {object} Measures
 * @property {number} pictureBytes
 * @property {boolean} split
 * @property {number} white
 * @property {number} fullFrame
 * @property {number} peak
 * @property {number} brightest
 * @property {number} shareAboveWhite
 * @property {number} lowest The left end of the histograms, whose bins are even in log nits.
 * @property {number} highest
 * @property {number[]} before
 * @property {number[]} after
 * @property {{before: number, low: number, median: number, high: number}[]} curve
 */

/** @typedef {{measures: Measures, picture: ImageBitmap, map: ImageBitmap}} Frame */

/**
 * A part of the page that follows one key.
 * @typedef {object} Control
 * @property {HTMLElement} element
 * @property {(setting: Setting, state: State) => void} show
 */

export {};
