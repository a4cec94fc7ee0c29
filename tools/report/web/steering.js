// The controls of a running robot. They need the token that is in the address that the run printed.

class Steering {
  // `height` gives that of the robot, at which a click on the map lands.
  constructor(view, height) {
    this.token = new URLSearchParams(location.hash.slice(1)).get('token');
    this.choose(null);
    for (const button of byId('tools').children)
      button.onclick = () => this.choose(this.tool === button.dataset.tool ? null : button.dataset.tool);
    for (const button of document.querySelectorAll('[data-command]')) button.onclick = () => this.send(button.dataset.command);
    view?.onClick((x, y) => this.click(view.placeAt(x, y, height())));
  }

  load({running, takes_commands: takesCommands, origin, revision}) {
    Object.assign(this, {origin, revision});
    byId('steering').hidden = !(running && takesCommands && this.token);
  }

  choose(tool) {
    this.tool = tool;
    this.corner = null;
    for (const button of byId('tools').children) button.setAttribute('aria-pressed', button.dataset.tool === tool);
    byId('answer').textContent = {null: '', keep_out: 'Click two opposite corners'}[tool] ?? 'Click the map';
  }

  click(place) {
    if (!this.tool || !place) return;
    const text = [place.x + this.origin[0], place.y + this.origin[1]].map(part => part.toFixed(3)).join(',');
    if (this.tool === 'keep_out' && !this.corner) {
      this.corner = text;
      byId('answer').textContent = 'Now the other corner';
      return;
    }
    const command = [this.tool, this.corner, text].filter(Boolean).join(' ');
    if (this.tool !== 'add_goal') this.choose(null);
    this.send(command);
  }

  async send(command) {
    try {
      const headers = {'X-Token': this.token, 'X-Revision': this.revision};
      const reply = await fetch('command', {method: 'POST', body: command, headers});
      byId('answer').textContent = `${command}: ${await reply.text()}`;
    } catch {
      byId('answer').textContent = 'The run has ended.';
    }
  }
}
