// Builds the page from the table of keys, and starts each of its parts.
import { fetchSetup } from "./api.js";
import { startMarking } from "./areas.js";
import { drawNitsScale } from "./charts.js";
import { startDialogs } from "./dialogs.js";
import { startGamepad } from "./gamepad.js";
import { startGames } from "./games.js";
import { startSaving } from "./saving.js";
import { startScreenshots } from "./screenshot.js";
import { startAllSettings, startMainControls } from "./settings.js";
import { startStage } from "./stage.js";
import { keepPolling } from "./store.js";

startGamepad();
fetchSetup().then((setup) => {
  startGames();
  startMainControls(setup);
  startAllSettings(setup);
  startStage();
  startMarking();
  drawNitsScale(setup);
  startScreenshots(setup);
  startSaving();
  startDialogs(setup);
  keepPolling();
});
