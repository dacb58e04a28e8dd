// Where the page starts. cmake/EmbedPage.cmake follows the imports from here.
import { parseExactly } from "./api.js";
import { refresh } from "./live.js";
import { showReport } from "./report.js";
import { startShell } from "./shell.js";

const reportText = document.getElementById("report")?.textContent;
const checkReport = reportText && parseExactly(reportText);
const redraw = () => (checkReport ? showReport(checkReport) : refresh(true));

startShell();
addEventListener("hashchange", redraw);
addEventListener("resize", redraw);
document.addEventListener("visibilitychange", redraw);
redraw();
