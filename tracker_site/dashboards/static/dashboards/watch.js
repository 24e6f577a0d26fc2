// The run page. Its parts know each other mostly through state.js: each sets some of it and follows the rest.

import "./stage.js";
import "./pointer.js";
import "./transport.js";
import "./keys.js";
import "./review.js";
import "./inspector.js";
import "./track-list.js";
import "./history.js";
import "./comments.js";
import "./braid.js";
import "./trajectories.js";
