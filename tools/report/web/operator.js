// The operator's panel for a team's map. It needs the viewer behind it, so a saved page lacks it.

class Operator {
  // `mark` highlights a submap's place, and `reload` fetches the corrected scene.
  constructor(view, mark, reload) {
    this.mark = mark;
    this.reload = reload;
    this.submaps = [];
    byId('submap').onchange = () => this.showChoice();
    byId('operator').onsubmit = event => {
      event.preventDefault();
      this.send(byId('correction').value);
    };
    for (const button of byId('verbs').children) button.onclick = () => this.draft(button.dataset.verb);
    view?.onPick(() => this.submaps.map(each => each.place), number => {
      byId('submap').selectedIndex = number;
      this.showChoice();
    });
  }

  load({submaps, corrections}) {
    byId('operator').hidden = submaps.length === 0 || !location.protocol.startsWith('http');
    this.submaps = submaps.map(each => ({...each, place: rowsOf(each.place, 3)[0]}));
    const chosen = byId('submap').value;
    byId('submap').replaceChildren(...this.submaps.map(({label, state}) =>
      Object.assign(element('option', state === 'joined' ? label : `${label} (${state})`), {value: label, selected: label === chosen})));
    byId('corrections').replaceChildren(...corrections.map(({text}) => element('div', '', [
      element('span', text),
      Object.assign(element('button', 'Undo'), {type: 'button', onclick: () => this.send(`undo ${parseInt(text)}`)}),
    ])));
    this.showChoice();
  }

  showChoice() {
    this.mark(byId('operator').hidden ? [] : [this.submaps[byId('submap').selectedIndex].place]);
  }

  // The buttons only write the words, so that the operator sees what will be sent.
  draft(verb) {
    const amounts = [...byId('amounts').querySelectorAll('input')].map(input => input.value || 0).join(',');
    const rest = {move: ` ${amounts}`, prior: ` ${amounts} 0.05`}[verb] ?? '';
    byId('correction').value = `${verb} ${byId('submap').value}${rest}`;
    byId('correction').focus();
  }

  async send(text) {
    byId('reply').textContent = 'Working';
    try {
      const reply = await fetch('correct', {method: 'POST', body: text});
      const answer = await reply.text();
      if (reply.ok) await this.reload();
      byId('reply').textContent = answer;
    } catch {
      byId('reply').textContent = 'The viewer has ended.';
    }
  }
}
