<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="transcenterTab" label="Transcenter">
        <group id="transcenterPlan" label="Plan">
          <button id="transcenterSolve" tag="solve" label="Solve" size="large" imageMso="MacroPlay"
                  onAction="TranscenterRibbon.TranscenterWork"
                  screentip="Find the cheapest plan"
                  supertip="Reads this workbook, finds each center's throughput and the cheapest shipments, and writes them on result sheets. Your own sheets are not changed."/>
          <dropDown id="transcenterMethod" tag="method" label="Method" sizeString="nelder-mead-dual__"
                    onAction="TranscenterRibbon.TranscenterChoose"
                    getSelectedItemID="TranscenterRibbon.TranscenterChosen"
                    screentip="How to solve"
                    supertip="From workbook uses the Method in the Settings table, or auto if there is none. Any other choice wins over that table.">
            <item id="method_" label="From workbook"/>
            $methods
          </dropDown>
          <dropDown id="transcenterSolver" tag="solver" label="Solver" sizeString="nelder-mead-dual__"
                    onAction="TranscenterRibbon.TranscenterChoose"
                    getSelectedItemID="TranscenterRibbon.TranscenterChosen"
                    screentip="Which solver runs"
                    supertip="From workbook uses the Solver in the Settings table, or auto if there is none. Any other choice wins over that table.">
            <item id="solver_" label="From workbook"/>
            $solvers
          </dropDown>
          <dropDown id="transcenterResults" tag="results" label="Results" sizeString="nelder-mead-dual__"
                    onAction="TranscenterRibbon.TranscenterChoose"
                    getSelectedItemID="TranscenterRibbon.TranscenterChosen"
                    screentip="How much Solve writes"
                    supertip="full writes every sheet, standard about six, and brief only the summary, the throughputs and the plans. From workbook uses Results in the Settings table, or standard if there is none.">
            <item id="results_" label="From workbook"/>
            <item id="results_full" label="full"/>
            <item id="results_standard" label="standard"/>
            <item id="results_brief" label="brief"/>
          </dropDown>
          <button id="transcenterStop" tag="stop" label="Stop" size="large" imageMso="CancelRequest"
                  onAction="TranscenterRibbon.TranscenterOpen"
                  screentip="End long work early"
                  supertip="Ends the run and writes the best plan found so far. On Windows the ribbon waits during a run, so hold Esc instead."/>
        </group>
        <group id="transcenterInputs" label="Inputs">
          <button id="transcenterMapping" tag="mapping" label="Map columns" size="large" imageMso="DatabaseRelationships"
                  onAction="TranscenterRibbon.TranscenterWork"
                  screentip="Say what your data means"
                  supertip="Adds a sheet Mapping with a guess at which of your columns is what. Correct it there, then press Solve. Your data is not changed."/>
          <button id="transcenterRanges" tag="solve-ranges" label="Select ranges" size="large" imageMso="NameDefine"
                  onAction="TranscenterRibbon.TranscenterSelect"
                  screentip="Point at your own cells"
                  supertip="Asks for the supply, the demand, each leg's costs and the capacities, then solves. The workbook remembers them, so next time just press Solve. A sheet Mapping wins over them."/>
          <button id="transcenterCheck" tag="check" label="Check inputs" size="large" imageMso="ErrorChecking"
                  onAction="TranscenterRibbon.TranscenterWork"
                  screentip="See what is read"
                  supertip="Lists which cells are taken for what, and every fault with a link to its cell. Solves nothing."/>
          <menu id="transcenterTemplates" label="New from template" size="large" imageMso="FileNew"
                screentip="Start from an example"
                supertip="Saves a ready workbook under Documents, in the folder Transcenter, and opens it.">
            $templates
          </menu>
        </group>
        <group id="transcenterStudy" label="Study">
          <button id="transcenterCompare" tag="compare" label="Compare methods" size="large" imageMso="ChartTypeColumnInsertGallery"
                  onAction="TranscenterRibbon.TranscenterWork"
                  screentip="Run every method"
                  supertip="Solves with each method that applies, and lists its cost, gap and time."/>
          <button id="transcenterCenters" tag="centers" label="How many centers?" size="large" imageMso="ChartTypeLineInsertGallery"
                  onAction="TranscenterRibbon.TranscenterWork"
                  screentip="Cost against open centers"
                  supertip="Finds the least cost for each number of open centers, as a table and a chart."/>
          <button id="transcenterSimulate" tag="simulate" label="Simulate" size="large" imageMso="CalculateNow"
                  onAction="TranscenterRibbon.TranscenterWork"
                  screentip="Size centers under uncertainty"
                  supertip="Draws uncertain costs and demands, solves each draw, and reports the spread of every center's throughput."/>
          <button id="transcenterScenarios" tag="scenarios" label="Scenarios" size="large" imageMso="WhatIfAnalysisMenu"
                  onAction="TranscenterRibbon.TranscenterWork"
                  screentip="What if?"
                  supertip="Solves each case in the Scenarios table, and compares costs and throughputs on one sheet."/>
        </group>
        <group id="transcenterDesign" label="Design">
          <button id="transcenterLocate" tag="locate" label="Where to build?" size="large" imageMso="ZoomToSelection"
                  onAction="TranscenterRibbon.TranscenterWork"
                  screentip="Sites for new centers"
                  supertip="Places new centers anywhere on the map, as close to demand as it can, keeping those that you have. It needs only Consumers with coordinates. New centers in the Settings table says how many."/>
          <button id="transcenterSize" tag="size" label="Size centers" size="large" imageMso="TableResize"
                  onAction="TranscenterRibbon.TranscenterWork"
                  screentip="One design for all scenarios"
                  supertip="Chooses openings, sizes and capacities once, at the least expected cost over the Scenarios table or over random draws."/>
        </group>
        <group id="transcenterShare" label="Share">
          <button id="transcenterReport" tag="report" label="Report" size="large" imageMso="WebPagePreview"
                  onAction="TranscenterRibbon.TranscenterWork"
                  screentip="One web page to show to others"
                  supertip="Solves, with the scenarios if there are any, and opens the results as one web page that you can send by mail. From a result sheet of another study, such as How many centers?, it reports that study. The page is saved under Documents, in the folder Transcenter."/>
        </group>
        <group id="transcenterSupport" label="Support">
          <button id="transcenterSelfTest" tag="self-test" label="Self-test" size="large" imageMso="AcceptInvitation"
                  onAction="TranscenterRibbon.TranscenterOpen"
                  screentip="Test this installation"
                  supertip="Solves an example with a known answer in a new workbook, and tries the solver and the formulas."/>
          <button id="transcenterHelp" tag="help" label="Help" size="large" imageMso="Help"
                  onAction="TranscenterRibbon.TranscenterOpen"
                  screentip="Buttons and formulas"
                  supertip="Opens a one-page guide in a new workbook."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
