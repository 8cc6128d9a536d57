import Control.Exception (try)
import Control.Monad
import Data.Char (toLower)
import Demo (contents, isDirectory, withTree)
import System.Directory
import System.FilePath
import Data.Time.Clock (UTCTime)

data Step s = Done s | Skip s | Continue s

foldTree :: FilePath -> s -> (s -> Info -> Step s) -> IO s
foldTree root initial step = either id id <$> visit (Right initial) root
  where
    visit (Left state) _ = pure (Left state)
    visit (Right state) entry = getInfo entry >>= \info -> case step state info of
      Done next -> pure (Left next)
      Continue next | directory info -> foldM visit (Right next) =<< contents entry
      Continue next -> pure (Right next)
      Skip next -> pure (Right next)

data Info = Info
  { path :: FilePath, directory :: Bool
  , permissions :: Maybe Permissions, bytes :: Maybe Integer, modified :: Maybe UTCTime }

getInfo :: FilePath -> IO Info
getInfo entry = Info entry <$> isDirectory entry
  <*> optional getPermissions <*> optional getFileSize <*> optional getModificationTime
  where
    optional look = either (\e -> const Nothing (e :: IOError)) Just <$> try (look entry)

traverseDirs :: FilePath -> ([Info] -> [Info]) -> IO [Info]
traverseDirs root order = do
  infos <- mapM getInfo . (root :) =<< contents root
  fmap concat . forM (order infos) $ \info ->
    if directory info && path info /= root then traverseDirs (path info) order else pure [info]

atMostThreePictures :: [FilePath] -> Info -> Step [FilePath]
atMostThreePictures found info
  | directory info = if takeFileName (path info) == ".svn" then Skip found else Continue found
  | map toLower (takeExtension (path info)) `notElem` [".jpg", ".png"] = Continue found
  | otherwise = (if length found == 2 then Done else Continue) (found ++ [path info])

countDirectories :: Int -> Info -> Step Int
countDirectories count info = Continue (if directory info then count + 1 else count)

main :: IO ()
main = withTree album $ do
  putStrLn . ("pictures: " ++) . unwords =<< foldTree "album" [] atMostThreePictures
  putStrLn . ("directories: " ++) . show =<< foldTree "album" 0 countDirectories
  infos <- traverseDirs "album" reverse
  forM_ infos $ \info ->
    putStrLn (path info ++ if directory info then "/" else " " ++ maybe "?" show (bytes info))

-- Set-up.
album :: [(FilePath, String)]
album =
  [ ("album/.svn/old.jpg", ""), ("album/a.JPG", "1"), ("album/notes", "22")
  , ("album/trip/b.png", "333"), ("album/trip/c.jpg", ""), ("album/trip/d.jpg", "") ]
